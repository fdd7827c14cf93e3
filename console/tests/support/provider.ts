import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";

export interface Call {
  model: string;
  messages: { role: string; content: unknown }[];
  stream?: boolean;
  seed?: number;
}

/** A provider that remembers its calls, refuses `seed`, and answers with whatever `reply` gives. */
export async function startProvider(reply: (call: Call) => object = ({ model }) => ({ content: `From ${model}` })) {
  const calls: Call[] = [];
  const server = createServer((request, response) => {
    if (request.method === "GET") return void response.end('{"data": []}');
    void json(request).then((body) => {
      const call = body as Call;
      calls.push(call);
      if (call.seed !== undefined) {
        const error = { message: "Unsupported parameter: 'seed'.", param: "seed" };
        return void response.writeHead(400).end(JSON.stringify({ error }));
      }
      const choice = {
        index: 0,
        finish_reason: "stop",
        [call.stream ? "delta" : "message"]: { role: "assistant", ...reply(call) },
      };
      const answer = JSON.stringify({ choices: [choice], usage: { prompt_tokens: 9, completion_tokens: 3 } });
      response.setHeader("content-type", call.stream ? "text/event-stream" : "application/json");
      response.end(call.stream ? `data: ${answer}\n\ndata: [DONE]\n\n` : answer);
    });
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  const config = { kind: "openai", base_url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1` };
  return { calls, config, stop: () => void server.close() };
}
