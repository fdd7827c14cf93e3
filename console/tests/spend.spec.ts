import { text } from "node:stream/consumers";
import { button, card, expect, items, needsChromium, test } from "./support/fixtures";

needsChromium();

test("spend is paged by user, narrows to one, and downloads", async ({ page, open, router }) => {
  const { key } = await router.createKey({ name: "canteen", per_user: { budget: { usd: 0.01, period: "day" } } });
  const users = Array.from({ length: 9 }, (_, index) => `diner-${index}`);
  await Promise.all(users.map((user) => router.call("POST", "/v1/route", { query: "Hello", user }, key)));
  await open("spend");
  await button(page, "Users").click();
  await expect(card(page, "Budgets")).toContainText(/diner-\d a user of canteen.*of \$0\.01 today/);
  await expect(page.getByRole("slider", { name: "Day" })).toHaveAttribute("aria-valuetext", /\$0\.0/);

  await card(page, "By key").getByRole("button", { name: "canteen" }).click();
  await expect(items(page, "Spend by key")).toHaveText([/canteen.*9 requests/]);
  await card(page, "By user").getByRole("button", { name: "Next" }).click();
  await expect(items(page, "Spend by user")).toHaveCount(1);

  const download = page.waitForEvent("download");
  await button(page, "CSV by user").click();
  const csv = await text(await (await download).createReadStream());
  expect(csv.match(/diner-\d/g)?.sort()).toEqual(users);

  await page.getByLabel("Find a user").fill("diner-7");
  await page.keyboard.press("Enter");
  await expect(items(page, "Spend by user")).toHaveText([/diner-7 canteen/]);
});

test("a cost sensitivity is previewed, and saved beside others' edits", async ({ page, open, router }) => {
  const models = [
    { id: "thrifty", provider: "fake", model: "thrifty", quality: 0.4, input_price: 1, output_price: 1 },
    { id: "lavish", provider: "fake", model: "lavish", quality: 0.9, input_price: 10, output_price: 10 },
  ];
  const configure = (routing: object) => router.configure({ models, routing: { strategy: "balanced", ...routing } });
  const saved = async () => (await router.call<{ routing: object }>("GET", "/v1/admin/config")).routing;
  await configure({});
  await router.call("POST", "/v1/route", { query: "Hello" });
  await open("learning");
  await expect(card(page, "Who answers each query type")).toContainText("thrifty");

  await page.getByRole("slider").press("Home");
  await expect(page.getByRole("group", { name: "With the slider" })).toContainText(/at 0\.00.*more.*lavish 100%/);
  expect(await saved()).toMatchObject({ cost_sensitivity: 0.5 });

  await configure({ cost_sensitivity: 0.7 });
  await button(page, "Save").click();
  await expect(page.getByText("someone else has set it to 0.7")).toBeVisible();
  expect(await saved()).toMatchObject({ cost_sensitivity: 0.7 });

  await configure({ cost_sensitivity: 0.7, top_k: 2 });
  await button(page, "Save").click();
  await expect(page.getByText("Saved. New requests")).toBeVisible();
  expect(await saved()).toMatchObject({ cost_sensitivity: 0, top_k: 2 });
});
