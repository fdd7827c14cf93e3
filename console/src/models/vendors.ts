import type { ProviderConfig } from "../config/types";

interface Vendor extends ProviderConfig {
  /** As the catalog has it. */
  name: string;
}

/** What a new provider can start from. */
export const vendors: Record<string, Vendor> = {
  OpenAI: { name: "openai", kind: "openai", api_key_env: "OPENAI_API_KEY" },
  "Azure OpenAI": { name: "azure_openai", kind: "azure_openai", api_key_env: "AZURE_OPENAI_API_KEY" },
  Anthropic: { name: "anthropic", kind: "anthropic", api_key_env: "ANTHROPIC_API_KEY" },
  Gemini: { name: "gemini", kind: "gemini", api_key_env: "GEMINI_API_KEY" },
  "Vertex AI": { name: "vertex", kind: "vertex" },
  Bedrock: { name: "bedrock", kind: "bedrock" },
  Cohere: { name: "cohere", kind: "cohere", api_key_env: "COHERE_API_KEY" },
  Mistral: { name: "mistral", kind: "openai", base_url: "https://api.mistral.ai/v1", api_key_env: "MISTRAL_API_KEY" },
  DeepSeek: { name: "deepseek", kind: "openai", base_url: "https://api.deepseek.com", api_key_env: "DEEPSEEK_API_KEY" },
  Groq: { name: "groq", kind: "openai", base_url: "https://api.groq.com/openai/v1", api_key_env: "GROQ_API_KEY" },
  OpenRouter: {
    name: "openrouter",
    kind: "openai",
    base_url: "https://openrouter.ai/api/v1",
    api_key_env: "OPENROUTER_API_KEY",
  },
  Ollama: { name: "ollama", kind: "ollama" },
};

export const kinds = [...new Set(Object.values(vendors).map(({ kind }) => kind)), "simulated"];

/** The catalog's vendors whose models this provider is likely to serve. */
export function vendorsOf({ kind, base_url }: ProviderConfig): string[] {
  if (kind === "azure_openai") return [kind, "openai"];
  if (kind === "vertex") return ["gemini", "anthropic"];
  return [
    Object.values(vendors).find((vendor) => vendor.base_url && base_url?.startsWith(vendor.base_url))?.name ?? kind,
  ];
}
