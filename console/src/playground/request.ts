export interface Draft {
  prompt: string;
  model: string;
  strategy: string;
  cache: string;
  maxCost: string;
  localOnly: boolean;
}

export const emptyDraft: Draft = { prompt: "", model: "", strategy: "", cache: "", maxCost: "", localOnly: false };

/** The body for /v1/chat/completions. What is unset is left out, and so follows the configuration. */
export function chatBody(draft: Draft) {
  const router = {
    ...(draft.strategy && { strategy: draft.strategy }),
    ...(draft.cache && { cache: { mode: draft.cache } }),
    ...(draft.maxCost && { max_cost_usd: Number(draft.maxCost) }),
    ...(draft.localOnly && { local_only: true }),
  };
  return {
    model: draft.model || "auto",
    messages: [{ role: "user", content: draft.prompt }],
    ...(Object.keys(router).length > 0 && { router }),
  };
}

/** The same request for /v1/route/explain, which takes its options at the top level. */
export function explainBody(draft: Draft) {
  const { router, ...chat } = chatBody(draft);
  return { ...chat, ...router };
}
