import { button, expect, items, needsChromium, row, test } from "./support/fixtures";

needsChromium();

test("a key is created, shows its budget use, and is revoked", async ({ page, open, router }) => {
  await open("keys");
  await button(page, "New key").click();
  await page.getByLabel("Name", { exact: true }).fill("storefront");
  await page.getByLabel("generalist").check();
  await page.getByLabel("Requests a minute").first().fill("60");
  await page.getByLabel("Budget (USD)").first().fill("5");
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

test("a key is found, edited, rotated and expired, and keeps what the form does not show", async ({
  page,
  open,
  router,
}) => {
  const limits = { requests_per_minute: 60, algorithm: "token_bucket", queue_ms: 500 };
  const expires_at = "2999-01-01T00:00:17+00:00";
  const { id, key } = await router.createKey({ name: "kiosk", limits, expires_at, models: ["coder"] });
  const statusOf = async (secret: string) => (await router.send("GET", "/v1/me", undefined, secret)).status;
  await Promise.all(Array.from({ length: 20 }, (_, index) => router.createKey({ name: `branch ${index}` })));
  await open("keys");
  await page.getByRole("region", { name: "Caller keys" }).getByRole("button", { name: "Next" }).click();
  await expect(row(page, "kiosk")).toBeVisible();
  await page.getByLabel("Search").fill("KIOSK");
  await expect(page.locator("tbody tr")).toHaveCount(1);

  await button(page, "Edit kiosk").click();
  await router.call("PATCH", `/v1/admin/keys/${id}`, { budget: { usd: 9 } });
  await page.getByLabel("Requests a minute").first().fill("");
  await page.getByText("Limits for each user").click();
  await page.getByRole("group", { name: "Each user" }).getByLabel("Budget (USD)").fill("2");
  await page.getByText("Privacy, tools and documents").click();
  await page.getByLabel("Private values").selectOption("mask");
  await button(page, "Save").click();
  await expect(row(page, "kiosk")).toContainText(/Each user: \$2\.00 a month.*Privacy: mask/);
  const edited = await router.call<{ limits: object }>("GET", `/v1/admin/keys/${id}`);
  expect(edited).toMatchObject({
    expires_at,
    models: ["coder"],
    budget: { usd: 9 },
    limits: { algorithm: "token_bucket", queue_ms: 500 },
  });
  expect(edited.limits).not.toHaveProperty("requests_per_minute");

  await button(page, "Rotate kiosk").click();
  await page.getByLabel("The old secret").selectOption("0");
  await button(page, "Rotate").click();
  const rotated = await page.getByLabel("The new key").inputValue();
  await button(page, "Done").click();
  expect([await statusOf(key), await statusOf(rotated)]).toEqual([401, 200]);

  await button(page, "Edit kiosk").click();
  await button(page, "Now").click();
  await button(page, "Save").click();
  await expect(row(page, "kiosk")).toContainText("Expired");
  expect(await statusOf(rotated)).toBe(401);
  await expect(items(page, "Changes")).toContainText([/Key edited.*kiosk.*expires_at/, /Key rotated/, /privacy/]);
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
