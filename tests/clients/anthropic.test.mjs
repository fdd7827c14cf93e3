import assert from "node:assert/strict";
import { test } from "node:test";
import { createAnthropic } from "@ai-sdk/anthropic";
import Anthropic from "@anthropic-ai/sdk";
import { betaZodTool } from "@anthropic-ai/sdk/helpers/beta/zod";
import { zodOutputFormat } from "@anthropic-ai/sdk/helpers/zod";
import { answer, apiKey, checkAiSdk, models, schema, url } from "./support.mjs";

const client = new Anthropic({ baseURL: url, apiKey, maxRetries: 0 });
const ask = (model) => ({ model, max_tokens: 100, messages: [{ role: "user", content: "Count." }] });

for (const model of models) {
  test(`Anthropic's SDK gets an answer, a stream, JSON and a count from ${model}`, async () => {
    const whole = await client.messages.create(ask(model));
    assert.deepEqual(whole.content, [{ type: "text", text: answer }]);
    assert.match(whole._request_id, /^req_/);

    const streamed = await client.messages.stream(ask(model)).finalMessage();
    assert.deepEqual([streamed.content[0].text, streamed.stop_reason], [answer, "end_turn"]);
    assert.deepEqual(streamed.usage, whole.usage);

    const parsed = await client.messages.parse({ ...ask(model), output_config: { format: zodOutputFormat(schema) } });
    assert.deepEqual(parsed.parsed_output, { n: 3 });
    assert.ok((await client.messages.countTokens({ model, messages: ask(model).messages })).input_tokens > 0);
  });

  for (const stream of [false, true]) {
    test(`its tool runner ends a loop with ${model}, stream: ${stream}`, async () => {
      const inputs = [];
      const run = (input) => `${inputs.push(input)}`;
      const tools = [betaZodTool({ name: "count", description: "Counts.", inputSchema: schema, run })];
      const last = await client.beta.messages.toolRunner({ ...ask(model), tools, stream });
      assert.deepEqual([last.content[0].text, inputs], [answer, [{ n: 3 }]]);
    });
  }

  test(`the AI SDK's Anthropic provider works with ${model}`, () =>
    checkAiSdk(createAnthropic({ baseURL: `${url}/v1`, apiKey }), model));
}

test("Anthropic's SDK raises errors, also in the middle of a stream", async () => {
  await assert.rejects(
    client.withOptions({ apiKey: "wrong" }).messages.create(ask("auto")),
    Anthropic.AuthenticationError,
  );
  await assert.rejects(client.messages.create(ask("missing")), Anthropic.NotFoundError);
  await assert.rejects(client.messages.stream(ask("cut")).finalMessage(), /cut off/);
});
