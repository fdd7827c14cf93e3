export interface Attachment {
  id: string;
  name: string;
  characters: number;
}

export interface Draft {
  prompt: string;
  /** A model, pool or route for each side. There are two while comparing, and an empty one is auto. */
  models: string[];
  /** They belong to the conversation, and go with each of its turns. */
  documents: Attachment[];
  instructions: string;
  strategy: string;
  cache: string;
  maxCost: string;
  temperature: string;
  maxTokens: string;
  overflow: string;
  localOnly: boolean;
}

export interface Message {
  role: "system" | "user" | "assistant";
  content: string;
}

export const emptyDraft: Draft = {
  prompt: "",
  models: [""],
  documents: [],
  instructions: "",
  strategy: "",
  cache: "",
  maxCost: "",
  temperature: "",
  maxTokens: "",
  overflow: "",
  localOnly: false,
};

/** One side's request. What is unset is left out, and so follows the configuration. */
export function chatRequest(draft: Draft, side: number, conversation: Message[]) {
  const router = {
    ...(draft.strategy && { strategy: draft.strategy }),
    ...(draft.cache && { cache: { mode: draft.cache } }),
    ...(draft.maxCost && { max_cost_usd: Number(draft.maxCost) }),
    ...(draft.overflow && { on_overflow: draft.overflow }),
    ...(draft.localOnly && { local_only: true }),
  };
  const system: Message[] = draft.instructions.trim() ? [{ role: "system", content: draft.instructions }] : [];
  return {
    model: draft.models[side] || "auto",
    messages: [...system, ...conversation],
    ...(draft.temperature && { temperature: Number(draft.temperature) }),
    ...(draft.maxTokens && { max_tokens: Number(draft.maxTokens) }),
    ...(draft.documents.length > 0 && { documents: draft.documents.map(({ id, name }) => ({ id, name })) }),
    ...(Object.keys(router).length > 0 && { router }),
  };
}

export type ChatRequest = ReturnType<typeof chatRequest>;

/** The same request for /v1/route, which takes its options at the top level. */
export const routeBody = ({ router, ...chat }: ChatRequest) => ({ ...chat, ...router });

/** Only /v1/route takes documents. */
export const toCall = (request: ChatRequest) =>
  request.documents ? { path: "/v1/route", body: routeBody(request) } : { path: "/v1/chat/completions", body: request };
