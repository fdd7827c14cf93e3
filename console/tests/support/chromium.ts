import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const names = ["chromium", "chromium-browser", "google-chrome", "chromium.exe", "chrome.exe"];
const folders = (process.env.PATH ?? "").split(delimiter);

/** A wrong CHROMIUM_PATH is kept, so that the tests fail rather than being skipped. */
export const chromium =
  process.env.CHROMIUM_PATH || names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
