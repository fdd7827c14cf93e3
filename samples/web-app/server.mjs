// The web app's own backend. It holds the router key, and gives the browser only tokens.
import { createHash, randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const { ROUTER_KEY, ROUTER_URL = "http://127.0.0.1:7071", PORT = "3000" } = process.env;
if (!ROUTER_KEY) {
  console.error("Set ROUTER_KEY to a caller key. The router's console creates them.");
  process.exit(1);
}

// A real app gives the id of its signed-in user here. The sample has no sign-in, so each browser is a user.
function userOf(request, response) {
  const session = /(?:^|; )session=([\w-]{36})(?:;|$)/.exec(request.headers.cookie ?? "")?.[1] ?? randomUUID();
  response.setHeader("set-cookie", `session=${session}; HttpOnly; SameSite=Strict`);
  // The id shows in the token and in reports, so it must not give away the cookie.
  return `visitor-${createHash("sha256").update(session).digest("hex").slice(0, 16)}`;
}

async function mintToken(user) {
  const ttl_seconds = 600;
  const response = await fetch(`${ROUTER_URL}/v1/tokens`, {
    method: "POST",
    headers: { authorization: `Bearer ${ROUTER_KEY}`, "content-type": "application/json" },
    body: JSON.stringify({ user, ttl_seconds }),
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
  "POST /token": async (request, response) => [
    "application/json",
    JSON.stringify(await mintToken(userOf(request, response))),
  ],
};

const server = createServer(async (request, response) => {
  const route = routes[`${request.method} ${request.url}`];
  if (!route) return response.writeHead(404).end();
  try {
    const [type, body] = await route(request, response);
    response.writeHead(200, { "content-type": type, "cache-control": "no-store" }).end(body);
  } catch (error) {
    console.error(error);
    response.writeHead(502).end();
  }
});
server.listen(Number(PORT), "127.0.0.1", () =>
  console.log(`The sample is listening on http://127.0.0.1:${server.address().port}`),
);
