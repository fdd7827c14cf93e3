import { expect, type Page } from "@playwright/test";
import axe from "axe-core";

const views = [
  { colorScheme: "light", width: 1280 },
  { colorScheme: "dark", width: 375 },
] as const;

async function findings(page: Page) {
  // Evaluated, because the content security policy allows no script to be added.
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() =>
    (window as unknown as { axe: typeof axe }).axe.run({ preload: false, resultTypes: ["violations"] }),
  );
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html.slice(0, 120)} ${node.failureSummary ?? ""}`));
}

/** Presses Tab once for each control of the page or its open dialog, and gives those that never had the focus. */
async function unreachable(page: Page) {
  const controls = await page.evaluateHandle(() => {
    const root = document.querySelector<HTMLElement>("dialog[open]") ?? document.querySelector("main");
    const all = [...(root?.querySelectorAll<HTMLElement>("a, button, input, select, textarea, summary") ?? [])];
    const left = new Set(all.filter((one) => one.checkVisibility() && !one.matches(":disabled, [type=radio]")));
    root?.addEventListener("focusin", (event) => left.delete(event.target as HTMLElement));
    left.delete(document.activeElement as HTMLElement);
    [...left][0]?.focus();
    return left;
  });
  const missed = () =>
    controls.evaluate((left) =>
      [...left].flatMap((one) => (one.isConnected ? [`${one.tagName} ${one.textContent}`] : [])),
    );
  // A date takes several presses, and so does the way round through the browser's own controls.
  for (let round = 0, left = await missed(); round < 12 && left.length > 0; round++, left = await missed())
    for (let press = 0; press < left.length; press++) await page.keyboard.press("Tab");
  return missed();
}

/** What is on show has no serious axe-core finding in either scheme, fits a phone and works by keyboard. */
export async function audit(page: Page, what: string) {
  await expect(page.locator('.loading, .stack[aria-busy="true"]')).toHaveCount(0);
  for (const { colorScheme, width } of views) {
    await page.setViewportSize({ width, height: 800 });
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    expect.soft(await findings(page), `${what}, ${colorScheme}`).toEqual([]);
  }
  const overflow = () =>
    [...document.querySelectorAll("html, dialog[open], .card, .table")]
      .filter((box) => box.scrollWidth > box.clientWidth + 1)
      .map((box) => `${box.tagName} ${box.className}`);
  expect.soft(await page.evaluate(overflow), `${what} scrolls sideways`).toEqual([]);
  expect.soft(await unreachable(page), `${what} by keyboard`).toEqual([]);
}
