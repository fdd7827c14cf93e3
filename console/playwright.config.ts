import { defineConfig } from "@playwright/test";
import { chromium } from "./tests/support/chromium";

export default defineConfig({
  testDir: "tests",
  outputDir: "../artifacts/browser-tests",
  reporter: [["list"], ["json", { outputFile: "../artifacts/browser-tests.json" }]],
  // The tests share one router, and change its faults and configuration.
  workers: 1,
  forbidOnly: true,
  expect: { timeout: 15_000 },
  use: {
    locale: "en-US",
    screenshot: "only-on-failure",
    launchOptions: {
      executablePath: chromium,
      args: [
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
      ],
    },
  },
});
