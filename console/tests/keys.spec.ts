import { button, expect, needsChromium, row, test } from "./support/fixtures";

needsChromium();

test("a key is created, shows its budget use, and is revoked", async ({ page, open, router }) => {
  await open("keys");
  await button(page, "New key").click();
  await page.getByLabel("Name").fill("storefront");
  await page.getByLabel("generalist").check();
  await page.getByLabel("Requests a minute").fill("60");
  await page.getByLabel("Budget (USD)").fill("5");
  await button(page, "Create key").click();
  const key = await page.getByLabel("The new key").inputValue();
  await button(page, "Done").click();
  await expect(row(page, "storefront")).toContainText(/generalist.*60 requests\/min.*\$0\.00 of \$5\.00 this month/);

  await router.call("POST", "/v1/route", { query: "Hello" }, key);
  await expect(async () => {
    await page.reload();
    await expect(row(page, "storefront")).toContainText(/\$0\.000\d+ of/, { timeout: 1000 });
  }).toPass();
  expect(await page.content()).not.toContain(key);

  await row(page, "storefront").getByRole("button", { name: "Revoke" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Revoke" }).click();
  await expect(row(page, "storefront")).toContainText("Revoked");
  expect((await router.send("GET", "/v1/me", undefined, key)).status).toBe(401);
});

test("a caller key sees only its pages, and is signed out once revoked", async ({ page, open, router }) => {
  const { id, key } = await router.createKey({ name: "reports" });
  await open("keys", key);
  await expect(page.getByRole("navigation").getByRole("link")).toHaveText(["Playground", "Runs"]);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Playground");
  await expect(page.getByLabel("Model").first()).toContainText("coder");

  await router.call("DELETE", `/v1/admin/keys/${id}`);
  await page.getByLabel("Prompt").fill("Hello");
  await expect(button(page, "Sign in")).toBeVisible();
  expect(await page.evaluate(() => sessionStorage.length)).toBe(0);
});

test("a wrong key is refused with the reason", async ({ page, open }) => {
  await open("playground", "not-a-key");

  await expect(page.getByRole("alert")).toContainText("key");
  await expect(page.getByRole("navigation")).toBeHidden();
});
