import OpenAI from "openai";
import { getToken } from "./token";

// The client calls getToken before each request. The browser holds only a token, never the key.
export const client = new OpenAI({ baseURL: `${ROUTER_URL}/v1`, apiKey: getToken, dangerouslyAllowBrowser: true });

export async function streamAnswer(prompt: string, onText: (text: string) => void) {
  const { data: stream, response } = await client.chat.completions
    .create({ model: "auto", messages: [{ role: "user", content: prompt }], stream: true })
    .withResponse();
  for await (const chunk of stream) onText(chunk.choices[0]?.delta.content ?? "");
  return response.headers.get("x-router-model");
}
