import { readFile } from "node:fs/promises";
import type { Page } from "@playwright/test";
import { button, expect, items, needsChromium, test } from "./support/fixtures";

needsChromium();

const editor = (page: Page) => page.getByLabel("Configuration as JSON");

test("a fault is shown at its line, and the corrected edit is saved", async ({ page, open, router }) => {
  await open("configuration");
  const text = await editor(page).inputValue();
  await editor(page).fill(text.replace('"fallback": "generalist"', '"fallback": "generalis"'));

  const line = text.split("\n").findIndex((line) => line.includes('"fallback": "generalist"')) + 1;
  await expect(items(page, "Faults")).toContainText([`Line ${line}models[0].fallback`]);
  await expect(page.locator("[data-fault]")).toContainText('"generalis"');
  await expect(button(page, "Save")).toBeDisabled();

  await editor(page).fill(text.replace('"top_k": 3', '"top_k": 2'));
  await button(page, "Save").click();
  await expect(page.getByText("Saved", { exact: true })).toBeVisible();
  expect(await router.call("GET", "/v1/admin/config")).toMatchObject({ routing: { top_k: 2 } });
});

test("an exported file is imported from UTF-16, and never overwrites a newer change", async ({
  page,
  open,
  router,
}) => {
  await open("configuration");
  const download = page.waitForEvent("download");
  await button(page, "Export").click();
  const exported = await readFile(await (await download).path(), "utf8");
  expect(JSON.parse(exported)).toEqual(await router.call("GET", "/v1/admin/config"));

  const buffer = Buffer.from(`\ufeff// Saved on Windows\r\n${exported}`, "utf16le");
  await page.locator("input[type=file]").setInputFiles({ name: "router.json", mimeType: "application/json", buffer });
  await expect(page.getByText("Valid", { exact: true })).toBeVisible();

  await router.configure({ routing: { top_k: 7 } });
  await button(page, "Save").click();
  await expect(page.getByRole("alert")).toContainText("changed elsewhere");
  await button(page, "Discard").click();
  await expect(editor(page)).toHaveValue(/"top_k": 7/);
});
