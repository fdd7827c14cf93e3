import type { Page } from "@playwright/test";
import { button, card, codingPrompt, expect, items, needsChromium, test } from "./support/fixtures";

needsChromium();

async function startRun(page: Page, kind: string, prompt: string) {
  await button(page, "New run").click();
  await button(page, kind).click();
  await page.getByRole("textbox").fill(prompt);
  await button(page, "Start").click();
}

test("a failover is seen in a run's timeline", async ({ page, open, router }) => {
  await router.behave("coder", { fault: "server_error" });
  await open("runs");
  await startRun(page, "Route", codingPrompt);

  await expect(items(page, "Timeline")).toContainText([
    /Classified/,
    /Attempt failed.*coder.*HTTP 500/,
    /Answered.*generalist/,
    /Completed/,
  ]);
  await expect(card(page, "Answer")).toContainText("This is a simulated answer from generalist.");
});

test("a run shows its wait, and can be cancelled", async ({ page, open, router }) => {
  await router.configure({ models: [{ id: "busy", provider: "fake", model: "busy" }] });
  await router.behave("busy", { fault: "rate_limit", retry_after_seconds: 120 });
  await open("runs");
  await startRun(page, "Route", "Hello");
  await expect(items(page, "Timeline")).toContainText([/rate limited/, /Waiting until/]);

  await button(page, "Cancel run").click();
  await page.getByRole("dialog").getByRole("button", { name: "Cancel run" }).click();
  await expect(items(page, "Timeline").last()).toContainText("Cancelled");
  await expect(button(page, "Cancel run")).toHaveCount(0);
});

test("a batch shows its progress and each item's answer", async ({ page, open }) => {
  await open("runs");
  await startRun(page, "Batch", `${codingPrompt}\n\nHello there`);

  await expect(page.getByRole("progressbar")).toHaveText("2 of 2 done");
  await expect(page.getByRole("row")).toContainText([/#1.*answer from coder/, /#2.*answer from generalist/]);
});

test("an agent's steps are in its timeline", async ({ page, open, router }) => {
  await router.behave("generalist", { text: '{"pass": true}' });
  const body = { kind: "agent", query: codingPrompt, agent: { evaluator: { model: "generalist" } } };
  const { id } = await router.call<{ id: string }>("POST", "/v1/runs", body);
  await open(`runs/${id}`);

  await expect(items(page, "Timeline")).toContainText([/Answered.*coder/, /Evaluated.*The answer passes/, /Completed/]);
});
