import { ask, button, card, codingPrompt, expect, items, needsChromium, test } from "./support/fixtures";
import { adminKey } from "./support/router";

needsChromium();

test("typing shows the classification, plan and exclusions, after one call", async ({ page, open }) => {
  const explained: unknown[] = [];
  page.on("request", (request) => {
    if (request.url().endsWith("/explain")) explained.push(request.postDataJSON());
  });
  await page.clock.install({ time: 0 });
  await open("playground");
  await page.getByLabel("Prompt").focus();
  // Time stands still while typing, so that a slow machine cannot outlast the debounce.
  await page.clock.pauseAt(600_000);
  await page.keyboard.type(codingPrompt);
  await page.clock.resume();

  await expect(card(page, "Decision")).toContainText("Coding");
  await expect(items(page, "Plan")).toHaveText([/coder.*specialist in coding/, /generalist/]);
  await expect(items(page, "Excluded")).toHaveText([/retired.*disabled/]);
  expect(explained).toEqual([{ model: "auto", messages: [{ role: "user", content: codingPrompt }] }]);
});

test("an answer shows its attempts, latency and cost, and takes feedback", async ({ page, open, router }) => {
  await router.behave("coder", { fault: "overloaded" });
  await open("playground");
  await ask(page, codingPrompt);

  await expect(card(page, "Answer")).toContainText("This is a simulated answer from generalist.");
  await expect(items(page, "Attempts")).toHaveText([/coder.*HTTP 503/, /generalist.*Success/]);
  await expect(card(page, "Answer")).toContainText(/Latency[\d.]+ m?sCost\$0\.000\d+/);

  const feedback = page.waitForResponse("**/v1/feedback");
  await button(page, "Good answer").click();
  expect((await feedback).request().postDataJSON()).toMatchObject({ score: 1 });
  expect(await (await feedback).json()).toMatchObject({ model: "generalist", counted: true });
  await expect(button(page, "Good answer")).toHaveAttribute("aria-pressed", "true");
});

test("words appear before the answer ends, and Stop keeps them", async ({ page, open, router }) => {
  await router.behave("coder", { fault: "stall", text: "One two three four" });
  await open("playground");
  await ask(page, codingPrompt);

  await expect(card(page, "Answer")).toContainText(/Streaming from coder.*One two/);
  await button(page, "Stop").click();
  await expect(card(page, "Answer")).toContainText(/Stopped.*One two/);
});

test("a stream that breaks is marked incomplete", async ({ page, open, router }) => {
  await router.behave("coder", { fault: "cut", text: "One two three four" });
  await open("playground");
  await ask(page, codingPrompt);

  await expect(card(page, "Answer")).toContainText(/Incomplete.*One two three/);
  await expect(items(page, "Attempts")).toHaveText([/coder.*Broken stream/]);
  await expect(button(page, "Good answer")).toBeHidden();
});

test("the request is copied as code, with its options and without the key", async ({ page, open, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await open("playground");
  await page.getByLabel("Prompt").fill("It's 5 $HOME");
  await page.getByLabel("Strategy").selectOption("cheapest");
  await button(page, "Copy as code").click();

  const prompts = { curl: String.raw`"It'\''s 5 $HOME"`, "C#": `"It's 5 $HOME"`, JavaScript: "completions.create({" };
  for (const [language, expected] of Object.entries(prompts)) {
    await button(page, language).click();
    await page.getByRole("dialog").getByRole("button", { name: /^Cop/ }).click();
    const copied = () => page.evaluate(() => navigator.clipboard.readText());
    await expect.poll(copied).toContain(expected);
    expect(await copied()).toContain('"strategy": "cheapest"');
    expect(await copied()).not.toContain(adminKey);
  }
});
