import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { startServer, type Server } from "./server";

export const adminKey = "browser-tests-admin-key";
export const repository = fileURLToPath(new URL("../../..", import.meta.url));
const frouter = resolve(
  process.env.FROUTER_DLL || join(repository, "src/FunctionsRouter.Cli/bin/Release/net10.0/frouter.dll"),
);

const model = (id: string, more: object) => ({
  id,
  provider: "fake",
  model: id,
  input_price: 1,
  output_price: 2,
  ...more,
});

const configFor = (provider: string) => ({
  providers: { fake: { kind: "openai", base_url: `${provider}/v1` } },
  models: [
    model("coder", { specialties: ["coding"], fallback: "generalist", limits: { requests_per_minute: 500 } }),
    model("generalist", { specialties: ["general"], input_price: 5 }),
    model("retired", { enabled: false }),
  ],
  retry: { max_retries: 0 },
  health: { probes: false },
  accounting: { store_prompts: true },
});

/** The built router with its own storage, in front of the fake provider. */
export class Router {
  url = "";
  private provider = "";
  private folder = "";
  private readonly servers: Server[] = [];

  async start() {
    this.folder = await mkdtemp(join(tmpdir(), "frouter-browser-"));
    this.provider = await this.launch("simulate");
    await writeFile(join(this.folder, "router.json"), JSON.stringify(configFor(this.provider)));
    this.url = await this.launch("serve", "--config", "router.json", "--data", "data");
  }

  async stop() {
    await Promise.all(this.servers.map((server) => server.stop()));
    await rm(this.folder, { recursive: true, force: true, maxRetries: 10 });
  }

  /** Undoes what an earlier test did to the configuration, the faults and the circuits. */
  async reset() {
    await this.configure({});
    for (const id of ["coder", "generalist"]) {
      await this.behave(id, {});
      await this.call("DELETE", `/v1/admin/circuits/${id}`);
    }
  }

  configure(sections: object) {
    return this.call("PUT", "/v1/admin/config", { ...configFor(this.provider), ...sections });
  }

  async behave(model: string, behaviour: object) {
    const response = await fetch(`${this.provider}/faults`, {
      method: "POST",
      body: JSON.stringify({ model, ...behaviour }),
    });
    if (!response.ok) throw new Error(await response.text());
  }

  send(method: string, path: string, body?: object, key = adminKey) {
    return fetch(this.url + path, { method, headers: { authorization: `Bearer ${key}` }, body: JSON.stringify(body) });
  }

  async call<T>(method: string, path: string, body?: object, key = adminKey): Promise<T> {
    const response = await this.send(method, path, body, key);
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path}: ${text}`);
    return JSON.parse(text || "null") as T;
  }

  createKey(spec: object) {
    return this.call<{ id: string; key: string }>("POST", "/v1/admin/keys", spec);
  }

  private async launch(...args: string[]) {
    const server = await startServer("dotnet", [frouter, ...args, "--urls", "http://127.0.0.1:0"], this.folder, {
      ROUTER_ADMIN_KEY: adminKey,
    });
    this.servers.push(server);
    return server.url;
  }
}
