import { useEffect, useRef, useState } from "preact/hooks";
import { ApiError } from "../api/client";
import { useSession } from "../api/session";
import type { Routing } from "../api/types";
import { readChunks } from "./stream";

export interface Answer {
  status: "streaming" | "done" | "stopped" | "failed";
  text: string;
  reasoning: string;
  model?: string;
  firstTokenMs?: number;
  routing?: Routing;
  error?: ApiError;
}

export function useAnswer() {
  const { api } = useSession();
  const [answer, setAnswer] = useState<Answer>();
  const abort = useRef<AbortController>();
  const stop = () => abort.current?.abort();
  // Leaving the page hangs up, so that the provider stops writing what nobody will read.
  useEffect(() => stop, []);

  async function send(body: object) {
    const { signal } = (abort.current = new AbortController());
    const started = performance.now();
    let now: Answer = { status: "streaming", text: "", reasoning: "" };
    const update = (change: Partial<Answer>) => setAnswer((now = { ...now, ...change }));
    update({});
    try {
      const response = await api.send("POST", "/v1/chat/completions", { body: { ...body, stream: true }, signal });
      for await (const { choices, model, router } of readChunks(response)) {
        const delta = choices?.[0]?.delta;
        update({
          text: now.text + (delta?.content ?? delta?.refusal ?? ""),
          reasoning: now.reasoning + (delta?.reasoning_content ?? ""),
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

  return { answer, send, stop };
}
