import { button, card, codingPrompt, expect, needsChromium, row, test } from "./support/fixtures";

needsChromium();

test("the overview charts traffic, and narrows to one query type", async ({ page, open, router }) => {
  await router.call("POST", "/v1/route", { query: codingPrompt });
  await router.call("POST", "/v1/route", { query: "Hello", query_type: "translation" });
  await open("overview");
  await expect(page.getByRole("img", { name: "over time" }).locator("canvas")).toHaveCount(4);
  await expect(card(page, "By model")).toContainText("coder");

  await page.getByRole("combobox", { name: "Query type" }).selectOption("translation");
  await expect(card(page, "By model").locator("tbody tr")).toHaveText([/^generalist1\$/]);
});

test("an open circuit is reset, and a model is disabled", async ({ page, open, router }) => {
  await router.configure({ circuit: { failure_threshold: 1 } });
  await router.behave("coder", { fault: "server_error" });
  await router.call("POST", "/v1/route", { query: codingPrompt });
  await open("models");
  await expect(row(page, "coder")).toContainText(/Open.*of 500 requests\/min/);

  await row(page, "coder").getByRole("button", { name: "Reset circuit" }).click();
  await expect(row(page, "coder")).toContainText("Closed");
  await page.getByRole("switch", { name: "coder" }).press("Space");
  await expect(page.getByRole("switch", { name: "coder" })).not.toBeChecked();
  expect((await router.send("GET", "/v1/models/coder")).status).toBe(404);
});

test("clearing a tag drops only its responses", async ({ page, open, router }) => {
  const isCached = async (tag: string) => {
    const body = { query: `Tell me about ${tag}`, cache: { mode: "cache_first", tags: [tag] } };
    return (await router.call<{ cached: boolean }>("POST", "/v1/route", body)).cached;
  };
  await Promise.all([isCached("q&a"), isCached("prices")]);
  await open("cache");
  await page.getByRole("textbox", { name: "Tag" }).fill("q&a");
  await button(page, "Clear tag").click();

  await expect(page.getByText("Cleared the responses tagged")).toBeVisible();
  expect([await isCached("q&a"), await isCached("prices")]).toEqual([false, true]);
});

test("the theme follows the system until it is switched", async ({ page, open }) => {
  await page.emulateMedia({ colorScheme: "dark" });
  await open("playground");
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const dark = await background();
  await page.getByRole("button", { name: "Switch to light" }).click();
  expect(await background()).not.toBe(dark);
});
