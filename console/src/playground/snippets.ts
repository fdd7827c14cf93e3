const indent = (text: string, by: string) => text.replaceAll("\n", `\n${by}`);
const pretty = (body: object) => JSON.stringify(body, null, 2);

// Each reads the key from the environment, so that pasting one into a chat or a ticket gives nothing away.
export const snippets = {
  curl: (origin: string, body: object) => `curl ${origin}/v1/chat/completions \\
  -H "Authorization: Bearer $ROUTER_KEY" \\
  -H "Content-Type: application/json" \\
  -d '${indent(pretty(body), "  ").replaceAll("'", "'\\''")}'`,

  // JSON escapes every quote inside a string, so no prompt can end the raw literal.
  "C#": (origin: string, body: object) => `using System.Text;

using var http = new HttpClient();
http.DefaultRequestHeaders.Authorization = new("Bearer", Environment.GetEnvironmentVariable("ROUTER_KEY"));

var body = """
    ${indent(pretty(body), "    ")}
    """;
using var response = await http.PostAsync(
    "${origin}/v1/chat/completions", new StringContent(body, Encoding.UTF8, "application/json"));
Console.WriteLine(await response.Content.ReadAsStringAsync());`,

  JavaScript: (origin: string, body: object) => `import OpenAI from "openai";

const client = new OpenAI({ baseURL: "${origin}/v1", apiKey: process.env.ROUTER_KEY });
const completion = await client.chat.completions.create(${pretty(body)});
console.log(completion.choices[0].message.content);`,
};

export type Language = keyof typeof snippets;
