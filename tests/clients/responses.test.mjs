import assert from "node:assert/strict";
import { test } from "node:test";
import { createAzure } from "@ai-sdk/azure";
import { createOpenAI } from "@ai-sdk/openai";
import { Agent, OpenAIProvider, Runner, setTracingDisabled, tool } from "@openai/agents";
import OpenAI, { APIError, AzureOpenAI, NotFoundError } from "openai";
import { zodTextFormat } from "openai/helpers/zod";
import { answer, apiKey, checkAiSdk, models, schema, url } from "./support.mjs";

const baseURL = `${url}/v1`;
const client = new OpenAI({ baseURL, apiKey, maxRetries: 0 });
const { responses } = client;
const input = "Count.";

setTracingDisabled(true);

for (const model of models) {
  test(`OpenAI's client chains, streams and parses with ${model}`, async () => {
    const tools = [{ type: "function", name: "count", parameters: { type: "object" } }];
    const first = await responses.stream({ model, input, tools }).finalResponse();
    const [call] = first.output;
    assert.deepEqual(JSON.parse(call.arguments), { n: 3 });

    const result = { type: "function_call_output", call_id: call.call_id, output: "ok" };
    assert.equal(
      (await responses.create({ model, tools, previous_response_id: first.id, input: [result] })).output_text,
      answer,
    );
    assert.deepEqual(
      (await responses.parse({ model, input, text: { format: zodTextFormat(schema, "n") } })).output_parsed,
      { n: 3 },
    );
  });

  test(`the AI SDK works with ${model}`, () => checkAiSdk(createOpenAI({ baseURL, apiKey }), model));

  test(`the Agents SDK runs a tool loop with ${model}`, async () => {
    const inputs = [];
    const count = tool({
      name: "count",
      description: "Counts.",
      parameters: schema,
      execute: (given) => inputs.push(given),
    });
    const agent = new Agent({ name: "Counter", instructions: "Be exact.", model, tools: [count], outputType: schema });
    const runner = new Runner({ modelProvider: new OpenAIProvider({ openAIClient: client }), tracingDisabled: true });

    assert.deepEqual((await runner.run(agent, input)).finalOutput, { n: 3 });
    const streamed = await runner.run(agent, input, { stream: true });
    await streamed.completed;
    assert.deepEqual([streamed.finalOutput, ...inputs], [{ n: 3 }, { n: 3 }, { n: 3 }]);
  });
}

test("OpenAI's client raises the error of a broken stream", async () => {
  await assert.rejects(responses.stream({ model: "cut", input }).finalResponse(), APIError);
});

test("OpenAI's client follows, lists and deletes a background response", async () => {
  const { id, status } = await responses.create({ model: "gpt", input, background: true });
  assert.equal(status, "queued");
  assert.equal((await responses.stream({ response_id: id }).finalResponse()).output[0].content[0].text, answer);
  assert.equal((await responses.retrieve(id)).output_text, answer);
  assert.equal((await responses.inputItems.list(id)).data[0].content[0].text, input);
  await responses.delete(id);
  await assert.rejects(responses.retrieve(id), NotFoundError);
});

test("OpenAI's client compacts a conversation with one model, and goes on with another", async () => {
  const { output } = await responses.compact({ model: "gpt", input });
  const next = await responses.create({ model: "claude", input: [...output, { role: "user", content: input }] });

  assert.deepEqual([output.at(-1).type, next.output_text], ["compaction", answer]);
});

test("Azure's clients find the Responses API", async () => {
  const azure = new AzureOpenAI({ endpoint: url, apiKey, apiVersion: "2025-04-01-preview", maxRetries: 0 });
  assert.equal((await azure.responses.create({ model: "auto", input })).output_text, answer);
  await checkAiSdk(createAzure({ baseURL: `${url}/openai`, apiKey }), "auto");
});
