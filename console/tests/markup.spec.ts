import { ask, button, card, expect, needsChromium, row, test, visit } from "./support/fixtures";

needsChromium();

const markup = `<b class="injected">bold</b><img class="injected" src="x" onerror="alert(1)">`;

test("markup in a prompt, an answer and a name stays text", async ({ page, open, router }) => {
  const showsAsText = async (selector: string) => {
    await expect(page.locator(selector)).toContainText(markup);
    await expect(page.locator(".injected")).toHaveCount(0);
  };
  await router.behave("generalist", { text: markup });
  const { key } = await router.createKey({ name: markup });
  await open("playground");
  await page.getByLabel("Model").first().selectOption("generalist");
  await ask(page, markup);
  await expect(card(page, "Answer")).toContainText("Cost");
  await showsAsText(".prose");

  await router.call("POST", "/v1/route", { query: markup }, key);
  await visit(page, "Requests");
  await row(page, markup).getByRole("button").click();
  await showsAsText("dialog");
  await button(page, "Close").click();

  await visit(page, "Keys");
  await showsAsText("table");
});

test("markup in a provider's error stays text", async ({ page, open }) => {
  // The fake provider's messages are fixed, so this error is put in the router's place.
  const attempts = [{ model: "coder", outcome: "transient", error: markup, duration_ms: 1, wait_ms: 0 }];
  await page.route("**/v1/chat/completions", (route) =>
    route.fulfill({ status: 502, json: { error: { message: markup, attempts } } }),
  );
  await open("playground");
  await ask(page, "Hello");

  await expect(page.getByRole("alert")).toHaveText(markup);
  await expect(page.getByRole("list", { name: "Attempts" })).toContainText(markup);
  await expect(page.locator(".injected")).toHaveCount(0);
});
