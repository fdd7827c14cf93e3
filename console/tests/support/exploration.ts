import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import type { Router } from "./router";

const call = (name: string, input: object) => ({
  id: name,
  type: "function",
  function: { name, arguments: JSON.stringify(input) },
});

/** Searches and asks a sub-question in the first turn of every question, and answers in the second. */
function reply({ messages, tools }: { messages: { role: string }[]; tools?: object[] }) {
  if (!tools || messages.some(({ role }) => role === "tool")) return { content: "It is 4711." };
  const ask = call("ask", { question: "Is the code here?", start: 0, end: 60_000 });
  return { tool_calls: [call("search", { pattern: "vault" }), ...(tools.length > 2 ? [ask] : [])] };
}

/** Runs an exploration to its end against a scripted model, and gives the run's id. It replaces the configuration. */
export async function explore(router: Router): Promise<string> {
  const provider = createServer((request, response) => {
    void json(request).then((body) => {
      const message = { role: "assistant", ...reply(body as Parameters<typeof reply>[0]) };
      response.setHeader("content-type", "application/json");
      response.end(JSON.stringify({ choices: [{ index: 0, message, finish_reason: "stop" }] }));
    });
  });
  await once(provider.listen(0, "127.0.0.1"), "listening");
  try {
    await router.configure({
      providers: { own: { kind: "openai", base_url: `http://127.0.0.1:${(provider.address() as AddressInfo).port}` } },
      models: [{ id: "reader", provider: "own", model: "reader", context_window: 8000 }],
    });
    const text = `The vault code is 4711.\n${"Nothing happened today.\n".repeat(6000)}`;
    const body = {
      query: "What is the code?",
      documents: [{ text }],
      on_overflow: "recursive",
      recursion: { max_depth: 1 },
    };
    const { id } = await router.call<{ id: string }>("POST", "/v1/runs", body);
    while (/queued|running/.test((await router.call<{ status: string }>("GET", `/v1/runs/${id}`)).status))
      await new Promise((resolve) => setTimeout(resolve, 100));
    return id;
  } finally {
    provider.close();
  }
}
