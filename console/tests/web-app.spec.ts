import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { test as base, button, codingPrompt, expect, needsChromium } from "./support/fixtures";
import { repository } from "./support/router";
import { startServer } from "./support/server";

needsChromium();

const test = base.extend({
  page: async ({ page, router }, use) => {
    await router.reset();
    const { key } = await router.createKey({ name: "web-app", per_user: { budget: { usd: 1, period: "day" } } });
    const settings = { ROUTER_URL: router.url, ROUTER_KEY: key, PORT: "0" };
    const sample = await startServer(process.execPath, ["server.mjs"], join(repository, "samples/web-app"), settings);
    try {
      await router.configure({ cors: { origins: [sample.url] } });
      await page.goto(sample.url);
      await page.getByLabel("Prompt").fill(codingPrompt);
      await use(page);
    } finally {
      await sample.stop();
    }
  },
});

test("the openai client streams from another origin, and its token is refreshed in time", async ({ page }) => {
  async function stream() {
    const sent = page.waitForRequest("**/v1/chat/completions");
    await button(page, "Stream").click();
    const authorization = await (await sent).headerValue("authorization");
    await expect(page.getByRole("status")).toHaveText("Answered by coder");
    await expect(page.locator("#answer")).toHaveText("This is a simulated answer from coder.");
    return authorization;
  }

  const first = await stream();
  expect(first).toMatch(/^Bearer frt_/);
  expect(await stream()).toBe(first);

  await page.clock.setFixedTime(Date.now() + 9 * 60_000);
  const minted = page.waitForResponse("**/token");
  const third = await stream();
  expect(third).toBe(`Bearer ${((await (await minted).json()) as { token: string }).token}`);
});

test("a run is polled to its end, with 304 while nothing changes", async ({ page, router }) => {
  // Playwright reports the status that the page sees, which is 200. This event has the one on the wire.
  const statuses: number[] = [];
  const devtools = await page.context().newCDPSession(page);
  devtools.on("Network.responseReceivedExtraInfo", ({ statusCode }) => statuses.push(statusCode));
  await devtools.send("Network.enable");
  await router.behave("coder", { delay_ms: 3500 });
  await button(page, "Start a run").click();

  await expect(page.getByRole("status")).toHaveText("The run is completed");
  await expect(page.locator("#answer")).toHaveText("This is a simulated answer from coder.");
  expect(statuses).toContain(304);
});

test("each browser is a user, with a budget and runs of its own", async ({ page, router }) => {
  const user = page.locator("#user");
  await expect(user).toHaveText(/^visitor-\w+ has spent \$0 of \$1 a day$/);
  const first = (await user.innerText()).split(" ")[0] ?? "";
  const started = page.waitForResponse((response) => response.status() === 202);
  await button(page, "Start a run").click();
  const { id } = (await (await started).json()) as { id: string };
  await expect(user).toContainText(`${first} has spent $0.`);

  async function readRun() {
    const { token } = (await (await page.request.post(`${page.url()}token`)).json()) as { token: string };
    const headers = { authorization: `Bearer ${token}` };
    return (await page.request.get(`${router.url}/v1/runs/${id}`, { headers })).status();
  }

  expect(await readRun()).toBe(200);
  await page.context().clearCookies();
  expect(await readRun()).toBe(404);
});

base("the code in docs/web-apps.md is the sample's", async () => {
  const page = await readFile(join(repository, "docs/web-apps.md"), "utf8");
  const excerpts = [...page.matchAll(/\]\((\.\.\/samples\/[^)]+)\):\n\n```\w+\n(.*?)```/gs)];

  expect(excerpts).toHaveLength(4);
  for (const [, file = "", code = ""] of excerpts) {
    expect(await readFile(join(repository, "docs", file), "utf8")).toContain(code);
  }
});
