// Bundles src/ into obj/dist/. Its argument is the folder whose node_modules to use: this one, unless given.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const here = fileURLToPath(new URL(".", import.meta.url));
const packages = resolve(here, process.argv[2] ?? ".");
const outdir = join(here, "obj", "dist");
const require = createRequire(join(packages, "package.json"));
const libraries = Object.keys(require("./package.json").dependencies).filter((name) => name !== "esbuild");

function notice(name) {
  const folder = join(packages, "node_modules", name);
  const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  return `${name}\n\n${readFileSync(join(folder, licence), "utf8").trim()}\n`;
}

rmSync(outdir, { recursive: true, force: true });
await require("esbuild").build({
  entryPoints: ["main.tsx", "styles/main.css", "index.html", "icon.svg"].map((file) => join(here, "src", file)),
  entryNames: "[name]",
  outdir,
  // Aliases are resolved from the working folder, so a stale node_modules beside src/ is never picked up.
  absWorkingDir: packages,
  alias: Object.fromEntries(libraries.map((name) => [name, name])),
  loader: { ".html": "copy", ".svg": "copy" },
  banner: Object.fromEntries(["js", "css"].map((type) => [type, "/*! Third-party notices: /console/licences.txt */"])),
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  logLevel: "warning",
});
writeFileSync(join(outdir, "licences.txt"), libraries.map(notice).join("\n\n"));
