// The web app's own backend. It holds the router key, and gives the browser only tokens.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const { ROUTER_KEY, ROUTER_URL = "http://127.0.0.1:7071", PORT = "3000" } = process.env;
if (!ROUTER_KEY) {
  console.error("Set ROUTER_KEY to a caller key. The router's console creates them.");
  process.exit(1);
}

async function mintToken() {
  const ttl_seconds = 600;
  const response = await fetch(`${ROUTER_URL}/v1/tokens`, {
    method: "POST",
    headers: { authorization: `Bearer ${ROUTER_KEY}`, "content-type": "application/json" },
    body: JSON.stringify({ ttl_seconds }),
  });
  const { token, error } = await response.json();
  if (error) throw new Error(error.message);
  return { token, ttl_seconds };
}

const bundle = await build({
  entryPoints: [fileURLToPath(new URL("src/main.ts", import.meta.url))],
  define: { ROUTER_URL: JSON.stringify(ROUTER_URL) },
  bundle: true,
  format: "esm",
  write: false,
});

const routes = {
  "GET /": async () => ["text/html", await readFile(new URL("index.html", import.meta.url))],
  "GET /app.js": () => ["text/javascript", bundle.outputFiles[0].contents],
  // A real app checks its user's sign-in here. Whoever gets a token spends the key's budget.
  "POST /token": async () => ["application/json", JSON.stringify(await mintToken())],
};

const server = createServer(async (request, response) => {
  const route = routes[`${request.method} ${request.url}`];
  if (!route) return response.writeHead(404).end();
  try {
    const [type, body] = await route();
    response.writeHead(200, { "content-type": type, "cache-control": "no-store" }).end(body);
  } catch (error) {
    console.error(error);
    response.writeHead(502).end();
  }
});
server.listen(Number(PORT), "127.0.0.1", () =>
  console.log(`The sample is listening on http://127.0.0.1:${server.address().port}`),
);
