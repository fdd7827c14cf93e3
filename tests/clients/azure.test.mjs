import assert from "node:assert/strict";
import { test } from "node:test";
import { createAzure } from "@ai-sdk/azure";
import { embed, generateImage } from "ai";
import { AzureOpenAI } from "openai";
import { answer, apiKey, checkAiSdk, models, url } from "./support.mjs";

const connect = (deployment) =>
  new AzureOpenAI({ endpoint: url, apiKey, apiVersion: "2024-10-21", deployment, maxRetries: 0 });
const messages = [{ role: "user", content: "Count." }];

for (const model of models) {
  test(`AzureOpenAI chats with the deployment ${model}`, async () => {
    const { completions } = connect(model).chat;
    assert.equal((await completions.create({ model: "", messages })).choices[0].message.content, answer);
    assert.equal(await completions.stream({ model: "other", messages }).finalContent(), answer);
  });
}

test("AzureOpenAI embeds, draws and lists models", async () => {
  const client = connect();
  assert.ok((await client.embeddings.create({ model: "vectors", input: "hi" })).data[0].embedding.length > 0);
  assert.ok((await client.images.generate({ model: "pictures", prompt: "hi" })).data[0].b64_json);
  assert.equal((await client.models.list()).data[0].id, "auto");
});

for (const settings of [{}, { baseURL: `${url}/openai/v1` }, { useDeploymentBasedUrls: true }]) {
  test(`the AI SDK's Azure provider works with ${JSON.stringify(settings)}`, async () => {
    const azure = createAzure({ baseURL: `${url}/openai`, apiKey, ...settings });
    await checkAiSdk(azure.chat, "auto");
    assert.ok((await embed({ model: azure.embedding("vectors"), value: "hi" })).embedding.length > 0);
    assert.ok((await generateImage({ model: azure.image("pictures"), prompt: "hi" })).image.base64);
  });
}
