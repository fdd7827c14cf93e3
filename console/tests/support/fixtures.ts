import { test as base, expect, type Page } from "@playwright/test";
import { chromium } from "./chromium";
import { adminKey, Router } from "./router";

export { expect };

export const codingPrompt = "Write a Python function that reverses a linked list.";

export const test = base.extend<{ open: (path: string, key?: string) => Promise<void> }, { router: Router }>({
  router: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const router = new Router();
      try {
        await router.start();
        await use(router);
      } finally {
        await router.stop();
      }
    },
    // The first start on a machine installs Azurite.
    { scope: "worker", timeout: 240_000 },
  ],

  /** Signs in to a page of the console. The test fails on an uncaught error or a breach of the content security policy. */
  open: async ({ page, router }, use) => {
    const complaints: string[] = [];
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on("console", (message) => {
      if (message.text().includes("Content Security Policy")) complaints.push(message.text());
    });
    await router.reset();
    await use(async (path, key = adminKey) => {
      await page.goto(`${router.url}/console#/${path}`);
      await page.getByLabel("Key", { exact: true }).fill(key);
      await page.keyboard.press("Enter");
    });
    expect(complaints).toEqual([]);
  },
});

/** Called at the top of a file, so that nothing is started for tests that cannot run. */
export function needsChromium() {
  test.skip(!chromium, "Chromium was not found. Put it on PATH, or set CHROMIUM_PATH.");
}

export const button = (page: Page, name: string) => page.getByRole("button", { name, exact: true });
export const card = (page: Page, name: string) => page.getByRole("region", { name, exact: true });
export const items = (page: Page, list: string) => page.getByRole("list", { name: list }).getByRole("listitem");
export const row = (page: Page, text: string) => page.getByRole("row").filter({ hasText: text });
export const visit = (page: Page, name: string) => page.getByRole("navigation").getByRole("link", { name }).click();

export async function ask(page: Page, prompt: string) {
  await page.getByLabel("Prompt").fill(prompt);
  await page.keyboard.press("Control+Enter");
}
