import type { Page } from "@playwright/test";
import type { Config } from "../src/config/types";
import { button, card, expect, items, needsChromium, row, test, visit } from "./support/fixtures";
import { startProvider } from "./support/provider";

needsChromium();

const field = (page: Page, label: string) => page.getByRole("dialog").getByLabel(label, { exact: true });
const list = (page: Page, name: string) =>
  page.getByRole("group", { name: "Lists" }).getByRole("link", { name }).click();

async function apply(page: Page) {
  await button(page, "Apply").click();
  await expect(page.getByRole("dialog")).toBeHidden();
}

async function save(page: Page) {
  await button(page, "Save").click();
  await expect(page.getByText("Saved", { exact: true })).toBeVisible();
}

test("the first steps lead to a tested provider, a pool and a route that answers", async ({ page, open, router }) => {
  const provider = await startProvider();
  await router.configure({
    providers: { simulated: { kind: "simulated" } },
    models: [{ id: "toy", provider: "simulated", model: "toy" }],
  });
  await open("playground");
  await page.getByRole("link", { name: "set up the router" }).click();
  await card(page, "First steps").getByRole("link", { name: "Add a provider" }).click();

  await button(page, "New provider").click();
  await field(page, "Name").fill("own");
  await field(page, "Address").fill("nowhere");
  await button(page, "Apply").click();
  await expect(field(page, "Address")).toBeFocused();
  await expect(field(page, "Address")).toHaveAccessibleDescription(/must be an http/);
  await field(page, "Address").fill(provider.config.base_url);
  await button(page, "Test provider").click();
  await expect(page.getByRole("dialog")).toContainText("Works");
  await apply(page);

  await list(page, "Models");
  for (const name of ["gpt-4o-mini", "gpt-4o"]) {
    await button(page, "New model").click();
    await page.getByLabel("From the catalog").selectOption(name);
    await expect(field(page, "Input price")).toHaveAttribute("placeholder", /^\d/);
    await button(page, "Test model").click();
    await expect(page.getByRole("dialog")).toContainText(/Works Answered in .*, for \$/);
    await apply(page);
  }

  await list(page, "Pools");
  await button(page, "New pool").click();
  await field(page, "Name").fill("gpt");
  for (const id of ["gpt-4o-mini", "gpt-4o"]) {
    await field(page, "Members").selectOption(id);
    await button(page, "Add").click();
  }
  await field(page, "Priority").last().fill("9");
  await apply(page);

  await list(page, "Routes");
  await button(page, "New route").click();
  await field(page, "Name").fill("support");
  await button(page, "Add").click();
  await apply(page);

  await expect(items(page, "Changes")).toHaveText([
    /providers › own/,
    /› gpt-4o-mini/,
    /› gpt-4o /,
    /routes › support/,
  ]);
  expect((await router.send("GET", "/v1/models/support")).status).toBe(404);
  await save(page);
  expect(await router.call("POST", "/v1/route", { model: "support", query: "Hello" })).toMatchObject({
    answer: "From gpt-4o",
  });
  // Other tests leave keys with budgets, which would complete the list and hide it.
  await page.route("**/v1/admin/keys?*", (route) => route.fulfill({ json: { data: [] } }));
  await visit(page, "Overview");
  await expect(card(page, "First steps")).toContainText("4 of 5 done");
  provider.stop();
});

test("a form keeps what it does not show, and a conflict loses neither edit", async ({ page, open, router }) => {
  const read = () => router.call<Config>("GET", "/v1/admin/config");
  const config = await read();
  const [coder, generalist, retired] = config.models;
  const unshown = { timeouts: { idle_ms: 1234 }, limits: { concurrency: 3 } };
  const routes = { support: { models: ["generalist"], options: { top_k: 2 } } };
  await router.configure({ models: [{ ...coder, ...unshown }, generalist, retired], routes });
  await open("models");
  await button(page, "Edit coder").click();
  await field(page, "Input price").fill("7");
  await field(page, "Output price").fill("8");
  await apply(page);
  await button(page, "Edit generalist").click();
  await field(page, "Id").fill("all-rounder");
  await apply(page);
  await button(page, "Edit retired").click();
  await button(page, "Remove").click();

  const theirs = [
    { ...coder, id: "added" },
    { ...coder, ...unshown, input_price: 3, output_price: 4, priority: 9 },
  ];
  await router.configure({ models: [{ ...theirs[0], fallback: undefined }, theirs[1], generalist, retired], routes });
  await button(page, "Save").click();
  await page.getByRole("group", { name: "coder › input_price" }).getByLabel("Yours 7").check();
  await expect(button(page, "Keep these")).toBeDisabled();
  await page.getByRole("group", { name: "coder › output_price" }).getByLabel("Theirs 4").check();
  await button(page, "Keep these").click();
  await save(page);

  expect(await read()).toMatchObject({
    models: [
      { id: "added" },
      { id: "coder", input_price: 7, output_price: 4, priority: 9, fallback: "all-rounder", ...unshown },
      { id: "all-rounder" },
    ],
    routes: { support: { models: ["all-rounder"], options: { top_k: 2 } } },
  });
});

test("among many models, a suggested rule is adopted on top of those in force", async ({ page, open, router }) => {
  const provider = await startProvider();
  const many = Array.from({ length: 500 }, (_, index) => ({ id: `m${index}`, provider: "own", model: `m${index}` }));
  await router.configure({
    providers: { own: { ...provider.config, rules: { refused_fields: ["logit_bias"] } } },
    models: many,
  });
  await router.call("POST", "/v1/route", { model: "m499", query: "Hello", seed: 1 });
  await open("models");
  await expect(page.locator("tbody tr")).toHaveCount(25);
  await page.getByLabel("Search").fill("m499");
  await expect(page.locator("tbody tr")).toHaveCount(1);

  await list(page, "Suggested rules");
  await button(page, "Adopt seed for m499").click();
  await save(page);
  await expect(row(page, "m499")).toContainText("Adopted");
  const { models } = await router.call<Config>("GET", "/v1/admin/config");
  expect(models.at(-1)?.rules).toEqual({ refused_fields: ["logit_bias", "seed"] });
  provider.stop();
});
