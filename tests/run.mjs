// Builds the solution, runs the .NET tests and the browser tests, and ends with their count.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";

const dotnetReport = "artifacts/dotnet-tests.xml";
const browserReport = "artifacts/browser-tests.json";

async function succeeds(command) {
  const [code] = await once(spawn(command, { shell: true, stdio: "inherit" }), "exit");
  return code === 0;
}

/** A suite that ends badly without naming a failed test still counts as one failure. */
async function runSuite(command, report, count) {
  rmSync(report, { force: true });
  const ok = await succeeds(command);
  const { passed = 0, failed = 0, skipped = 0 } = existsSync(report) ? count(readFileSync(report, "utf8")) : {};
  return { passed, skipped, failed: ok && passed + skipped > 0 ? failed : Math.max(1, failed) };
}

function countDotnet(xml) {
  const total = (name) => Number(new RegExp(`<assembly [^>]*\\b${name}="(\\d+)"`).exec(xml)?.[1] ?? 0);
  return { passed: total("passed"), failed: total("failed"), skipped: total("skipped") };
}

function countBrowser(json) {
  const { expected, unexpected, flaky, skipped } = JSON.parse(json).stats;
  return { passed: expected, failed: unexpected + flaky, skipped };
}

async function runAll() {
  const prepared = await Promise.all([
    succeeds("dotnet build -c Release --verbosity quiet --disable-build-servers"),
    succeeds("npm ci --prefix console --no-audit --no-fund --loglevel=error"),
    succeeds("npm ci --prefix tests/clients --ignore-scripts --no-audit --no-fund --loglevel=error"),
  ]);
  if (prepared.includes(false)) return [{ passed: 0, failed: 1, skipped: 0 }];

  const tests = "tests/FunctionsRouter.Tests/bin/Release/net10.0/FunctionsRouter.Tests.dll";
  return [
    await runSuite(`dotnet ${tests} -noLogo -xml ${dotnetReport}`, dotnetReport, countDotnet),
    await runSuite("npm test --prefix console", browserReport, countBrowser),
  ];
}

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
mkdirSync("artifacts", { recursive: true });
const suites = await runAll();
const sum = (name) => suites.reduce((total, suite) => total + suite[name], 0);
console.log(`\n${sum("skipped")} skipped\n${sum("passed")} passed, ${sum("failed")} failed`);
process.exitCode = sum("failed") === 0 ? 0 : 1;
