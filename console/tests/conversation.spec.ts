import { execFile, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { ask, button, card, expect, items, needsChromium, test } from "./support/fixtures";
import { startProvider } from "./support/provider";
import { adminKey, repository } from "./support/router";

needsChromium();

const model = (id: string, more = {}) => ({ id, provider: "own", model: id, input_price: 1, output_price: 2, ...more });
const file = (name: string, content: string) => ({ name, mimeType: "text/plain", buffer: Buffer.from(content) });
const pixel =
  "data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8DwHwAFBQIAX8jx0gAAAABJRU5ErkJggg==";

test("two sides each carry on their own conversation, with a document", async ({ page, open, router }) => {
  const provider = await startProvider();
  await router.configure({
    providers: { own: provider.config },
    models: [model("east", { pool: "gpt", rules: { refused_fields: ["temperature"] } }), model("small")],
    routes: { support: { models: ["small"] } },
    routing: { strategy: "balanced" },
  });
  await open("playground");
  await page.getByLabel("Side by side").check();
  await page.getByLabel("Model").first().selectOption("gpt");
  await page.getByLabel("Compare with").selectOption("support");
  await page.getByText("More options").click();
  await page.getByLabel("Temperature").fill("0.5");
  await page.locator("input[type=file]").setInputFiles([file("notes.txt", "The code is 4711."), file("empty.txt", "")]);
  await expect(items(page, "Documents")).toHaveText([/notes.txt/]);
  await expect(page.getByRole("alert")).toContainText("empty.txt");

  await ask(page, "What is the code?");
  await expect(card(page, "Answer of gpt")).toContainText(/From east.*member of gpt.*temperature/s);
  await expect(card(page, "Answer of support")).toContainText(/From small.*Difficulty\d+%/s);
  await expect(card(page, "Decision for gpt")).toContainText(/Pool gpt.*Adjusted.*temperature/);
  await ask(page, "Are you sure?");
  await expect(page.getByRole("button", { name: "Good answer" })).toHaveCount(4);
  await expect(card(page, "Answer of gpt").last().locator(".markdown")).toBeInViewport();

  for (const id of ["east", "small"]) {
    const sent = JSON.stringify(provider.calls.findLast((call) => call.model === id)?.messages);
    expect(sent).toMatch(new RegExp(`What is the code.*"From ${id}".*4711.*Are you sure`));
  }
  await button(page, "New conversation").click();
  await expect(items(page, "Conversation")).toHaveCount(0);
  provider.stop();
});

test("Markdown and pictures are drawn, and an answer fetches and runs nothing", async ({ page, open, router }) => {
  const remote = `${router.url}/fetched`;
  const content = [
    "# Title\n\n**bold** and `<i>`\n\n| a | b |\n|---|--:|\n| 1 | 2 |\n\n```html\n<script>x</script>\n```\n\n- [x] done",
    `![inline](${pixel}) ![remote](${remote}) ![near](/fetched) ![svg](data:image/svg+xml;base64,PHN2Zy8+)`,
    `[good](${remote}) [bad](javascript:alert(1)) [worse](data:text/html,x) [admin](/v1/admin/config)`,
    `<pre><img src=${remote} onerror=alert(1) </pre>\n\n<style>@import "${remote}"</style>`,
  ].join("\n\n");
  const images = [pixel, remote].map((url) => ({ type: "image_url", image_url: { url } }));
  const provider = await startProvider(() => ({ content, images }));
  await router.configure({ providers: { own: provider.config }, models: [model("painter")] });
  const fetched: string[] = [];
  page.on("request", (request) => {
    if (request.url().includes("fetched")) fetched.push(request.url());
  });
  await open("playground");
  await ask(page, "Show me");

  const answer = page.locator(".markdown");
  await expect(answer.getByRole("img")).toHaveCount(2);
  const colour = await answer
    .locator("canvas")
    .first()
    .evaluate((canvas: HTMLCanvasElement) => canvas.getContext("2d")?.getImageData(0, 0, 1, 1).data[0]);
  expect(colour).toBe(255);
  await expect(answer.getByRole("heading")).toHaveText("Title");
  await expect(answer.getByRole("cell")).toHaveText(["1", "2"]);
  await expect(answer.locator("pre")).toHaveText("<script>x</script>");
  await expect(answer.getByRole("link")).toHaveText([/not loaded: remote/, "good", remote, remote, /not loaded/]);
  await expect(answer).toContainText("onerror=alert(1)");
  await expect(answer.locator("img, style, script, input")).toHaveCount(0);
  expect(fetched).toEqual([]);
  provider.stop();
});

test("the copied code runs, and sends the prompt as it was typed", async ({ page, open, router }) => {
  const clients = join(repository, "tests/clients");
  const works = (command: string, ...args: string[]) => spawnSync(command, args).status === 0;
  const findsSdks = "import importlib.util as u; assert u.find_spec('openai') and u.find_spec('anthropic')";
  const runners = [
    { language: "curl", command: "sh", flags: ["-c"], isThere: works("sh", "-c", "curl --version") },
    {
      language: "JavaScript",
      command: process.execPath,
      flags: ["--input-type=module", "-e"],
      isThere: existsSync(join(clients, "node_modules")),
    },
    { language: "Python", command: "python3", flags: ["-c"], isThere: works("python3", "-c", findsSdks) },
  ].filter(({ isThere }) => isThere);
  test.skip(runners.length === 0, "Neither curl nor the SDKs were found.");

  const prompt = 'It\'s "$HOME" $(echo a) `echo b` ${1} \\n \\ \'\'\'""" true\n: false\n\u2028\u202e 日本語 😀';
  const provider = await startProvider();
  await router.configure({ providers: { own: { ...provider.config, local: true } }, models: [model("small")] });
  await open("playground");
  await page.getByLabel("Prompt").fill(prompt);
  await page.getByLabel("Local models only").check();

  async function runAll() {
    await button(page, "Copy as code").click();
    const runs = [];
    for (const { language, command, flags } of runners) {
      await button(page, language).click();
      for (const sdk of language === "curl" ? [""] : ["OpenAI", "Anthropic"]) {
        if (sdk) await button(page, sdk).click();
        const code = (await page.locator(".snippet").textContent()) ?? "";
        const env = { PATH: process.env.PATH, SYSTEMROOT: process.env.SYSTEMROOT, ROUTER_KEY: adminKey };
        runs.push(promisify(execFile)(command, [...flags, code], { cwd: clients, env }));
      }
    }
    await button(page, "Close").click();
    for (const { stdout } of await Promise.all(runs)) expect(stdout).toContain("From small");
    const calls = provider.calls.splice(0);
    expect(calls.map(({ messages }) => messages.at(-1)?.content)).toEqual(runs.map(() => prompt));
    return calls;
  }

  await runAll();
  await page.locator("input[type=file]").setInputFiles(file("it's.txt", "The code is 4711."));
  await expect(items(page, "Documents")).toHaveCount(1);
  for (const { messages } of await runAll()) expect(JSON.stringify(messages)).toContain("4711");
  provider.stop();
});
