// This file sorts first, so that it finds the shared router as a new user would.
import type { Page } from "@playwright/test";
import { audit } from "./support/audit";
import { explore } from "./support/exploration";
import { ask, button, card, codingPrompt, expect, needsChromium, test } from "./support/fixtures";

needsChromium();

const markup = `<img class="injected" src="x">${"W".repeat(60)}`;

async function eachPage(page: Page, check: (name: string) => Promise<void>) {
  const links = page.getByRole("navigation", { name: "Pages" }).getByRole("link");
  await expect(links).toContainText(["Spend", "Learning"]);
  for (const link of await links.all()) {
    const name = await link.innerText();
    await link.press("Enter");
    await expect(page.getByRole("heading", { level: 1 })).toHaveText(name);
    await check(name);
  }
}

test("every page, empty and in use, is accessible and fits a phone", async ({ page, open, router }) => {
  test.setTimeout(180_000);
  await page.goto(`${router.url}/console`);
  await expect(button(page, "Sign in")).toBeVisible();
  await audit(page, "Sign-in");
  // A configuration without models cannot be saved, so the page is only told of one.
  const json = { ...(await router.call<object>("GET", "/v1/admin/config")), providers: {}, models: [] };
  await page.route("**/v1/admin/config", (route) => route.fulfill({ json }));
  await open("playground");
  await eachPage(page, async (name) => {
    await expect.soft(page.locator(".empty").first(), name).toBeVisible();
    await audit(page, `Empty ${name}`);
  });

  await page.unrouteAll();

  const run = await explore(router);
  const shadow = { sample_rate: 1, budget: { usd: 1, period: "day" }, evaluator: { model: "generalist" } };
  await router.configure({ routing: { strategy: "balanced", shadow } });
  await router.behave("generalist", { text: '{"pass": true}' });
  const { key } = await router.createKey({ name: markup, budget: { usd: 5 }, per_user: { budget: { usd: 1 } } });
  for (const query of [codingPrompt, "Hello", "Prove that every finite integral domain is a field."])
    await router.call("POST", "/v1/route", { query, user: markup, cache: { mode: "cache_first" } }, key);

  await eachPage(page, async (name) => {
    if (name === "Playground") {
      await ask(page, codingPrompt);
      await expect(page.getByRole("main")).toContainText("answer from");
    }
    if (name === "Runs") {
      await page.getByRole("link", { name: run }).click();
      const inner = card(page, "Exploration")
        .getByRole("group", { name: "Question 1", exact: true })
        .getByRole("group");
      await expect(inner).toContainText(/Sub-question 1\/1\.2.*Is the code here.*search.*It is 4711/);
    }
    if (name === "Spend") await expect(card(page, "By user")).toContainText(markup);
    if (name === "Learning") await expect(card(page, "Self-teaching")).toContainText("too few samples");
    await audit(page, name);
    await expect(page.locator(".injected")).toHaveCount(0);
    if (name === "Keys") {
      await button(page, `Edit ${markup}`).press("Enter");
      await page.getByText("Privacy, tools and documents").press("Enter");
      await audit(page, "Editing a key");
      await page.keyboard.press("Escape");
    }
  });
});
