// ClientTests.cs starts the router and its fake providers, and runs each *.test.mjs file against them.
import assert from "node:assert/strict";
import { generateText, Output, stepCountIs, streamText, tool } from "ai";
import { z } from "zod";

export const { ROUTER_URL: url, ROUTER_KEY: apiKey } = process.env;
if (!url || !apiKey) throw new Error("Run these tests through ClientTests, which sets ROUTER_URL and ROUTER_KEY.");

/** Each of these calls the first tool that it is offered, and otherwise says `answer`. The first choice of `auto` is down. */
export const models = ["auto", "gpt", "claude"];
export const answer = '{"n": 3}';
export const schema = z.object({ n: z.number() });

/** The AI SDK's text, stream, tool loop, structured output and errors, through one of its providers. */
export async function checkAiSdk(provider, id) {
  const model = provider(id);
  const inputs = [];
  const tools = { count: tool({ inputSchema: schema, execute: (input) => inputs.push(input) }) };
  const loop = { model, prompt: "Count.", tools, stopWhen: stepCountIs(3), maxRetries: 0 };
  assert.equal((await generateText(loop)).text, answer);
  assert.equal(await streamText(loop).text, answer);
  assert.deepEqual(inputs, [{ n: 3 }, { n: 3 }]);

  const { output } = await generateText({ model, prompt: "Count.", output: Output.object({ schema }), maxRetries: 0 });
  assert.deepEqual(output, { n: 3 });

  const errors = [];
  await streamText({ model: provider("cut"), prompt: "Count.", onError: (e) => errors.push(e) }).consumeStream();
  assert.equal(errors.length, 1);
}
