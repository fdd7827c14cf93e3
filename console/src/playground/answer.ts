import { ApiError, type Client } from "../api/client";
import type { Routing } from "../api/types";
import { toCall, type ChatRequest } from "./request";
import { readChunks } from "./stream";

export interface Answer {
  /** The model, pool or route that the request named. */
  asked: string;
  status: "streaming" | "done" | "stopped" | "failed";
  text: string;
  reasoning: string;
  pictures: string[];
  model?: string;
  finishReason?: string;
  firstTokenMs?: number;
  routing?: Routing;
  error?: ApiError;
}

export const noAnswerYet = (asked: string): Answer => ({
  asked,
  status: "streaming",
  text: "",
  reasoning: "",
  pictures: [],
});

/** Reports the answer each time it grows. A failure is its last state, and is not thrown. */
export async function streamAnswer(
  api: Client,
  request: ChatRequest,
  signal: AbortSignal,
  report: (answer: Answer) => void,
) {
  const started = performance.now();
  let now = noAnswerYet(request.model);
  const update = (change: Partial<Answer>) => report((now = { ...now, ...change }));
  try {
    const { path, body } = toCall(request);
    const response = await api.send("POST", path, { body: { ...body, stream: true }, signal });
    for await (const { choices, model, router } of readChunks(response)) {
      const { delta, finish_reason } = choices?.[0] ?? {};
      update({
        text: now.text + (delta?.content ?? "") + (delta?.refusal ?? ""),
        reasoning: now.reasoning + (delta?.reasoning_content ?? ""),
        pictures: delta?.images
          ? [...now.pictures, ...delta.images.map((image) => image.image_url?.url ?? "")]
          : now.pictures,
        finishReason: finish_reason ?? now.finishReason,
        firstTokenMs: now.firstTokenMs ?? performance.now() - started,
        routing: router ?? now.routing,
        model,
      });
    }
    update({ status: "done" });
  } catch (thrown) {
    update(signal.aborted ? { status: "stopped" } : { status: "failed", error: ApiError.from(thrown) });
  }
}
