import { indent, json, python, shell } from "./literals";
import { routeBody, toCall, type ChatRequest } from "./request";

// Anthropic's format has no request without a limit.
const usualMaxTokens = 4096;

function forAnthropic({ messages, ...rest }: ChatRequest) {
  const system = messages.find(({ role }) => role === "system")?.content;
  return {
    max_tokens: usualMaxTokens,
    ...rest,
    ...(system && { system }),
    messages: messages.filter(({ role }) => role !== "system"),
  };
}

/** Python's SDKs refuse an argument that they do not know, and Anthropic's has none for sampling. */
function pythonArguments({ router, temperature, ...known }: ChatRequest) {
  const extra = { ...(temperature !== undefined && { temperature }), ...(router && { router }) };
  return Object.entries({ ...known, ...(Object.keys(extra).length > 0 && { extra_body: extra }) })
    .map(([name, value]) => `\n    ${name}=${indent(python(value), "    ")},`)
    .join("");
}

// An SDK's own method has no place for documents, so a request with some goes to /v1/route through the SDK's `post`.
const routeInJavaScript = (path: string, request: ChatRequest) =>
  `const result = await client.post("${path}", { body: ${json(routeBody(request))} });
console.log(result.answer);`;

const routeInPython = (path: string, request: ChatRequest) =>
  `result = client.post("${path}", cast_to=object, body=${python(routeBody(request))})
print(result["answer"])`;

// Each reads the key from the environment, so that pasting one into a chat or a ticket gives nothing away.
export const snippets = {
  curl: (origin: string, request: ChatRequest) => {
    const { path, body } = toCall(request);
    return `curl ${origin}${path} \\
  -H "Authorization: Bearer $ROUTER_KEY" \\
  -H "Content-Type: application/json" \\
  -d ${shell(indent(json(body), "  "))}`;
  },

  // JSON escapes every quote inside a string, so no prompt can end the raw literal.
  "C#": (origin: string, request: ChatRequest) => {
    const { path, body } = toCall(request);
    return `using System.Text;

using var http = new HttpClient();
http.DefaultRequestHeaders.Authorization = new("Bearer", Environment.GetEnvironmentVariable("ROUTER_KEY"));

var body = """
    ${indent(json(body), "    ")}
    """;
using var response = await http.PostAsync(
    "${origin}${path}", new StringContent(body, Encoding.UTF8, "application/json"));
Console.WriteLine(await response.Content.ReadAsStringAsync());`;
  },
};

export const sdkSnippets = {
  JavaScript: {
    OpenAI: (origin: string, request: ChatRequest) => `import OpenAI from "openai";

const client = new OpenAI({ baseURL: "${origin}/v1", apiKey: process.env.ROUTER_KEY });
${
  request.documents
    ? routeInJavaScript("/route", request)
    : `const completion = await client.chat.completions.create(${json(request)});
console.log(completion.choices[0].message.content);`
}`,

    Anthropic: (origin: string, request: ChatRequest) => `import Anthropic from "@anthropic-ai/sdk";

const client = new Anthropic({ baseURL: "${origin}", apiKey: process.env.ROUTER_KEY, timeout: 600_000 });
${
  request.documents
    ? routeInJavaScript("/v1/route", request)
    : `const message = await client.messages.create(${json(forAnthropic(request))});
console.log(message.content.map((block) => block.text ?? "").join(""));`
}`,
  },

  Python: {
    OpenAI: (origin: string, request: ChatRequest) => `import os
from openai import OpenAI

client = OpenAI(base_url="${origin}/v1", api_key=os.environ["ROUTER_KEY"])
${
  request.documents
    ? routeInPython("/route", request)
    : `completion = client.chat.completions.create(${pythonArguments(request)}
)
print(completion.choices[0].message.content)`
}`,

    Anthropic: (origin: string, request: ChatRequest) => `import os
from anthropic import Anthropic

client = Anthropic(base_url="${origin}", api_key=os.environ["ROUTER_KEY"], timeout=300)
${
  request.documents
    ? routeInPython("/v1/route", request)
    : `message = client.messages.create(${pythonArguments(forAnthropic(request))}
)
print("".join(block.text for block in message.content if block.type == "text"))`
}`,
  },
};
