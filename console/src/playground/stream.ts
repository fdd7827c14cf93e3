import { ApiError } from "../api/client";
import type { ErrorBody, Routing } from "../api/types";

interface Delta {
  content?: string | null;
  refusal?: string | null;
  reasoning_content?: string | null;
  images?: { image_url?: { url?: string } }[];
}

export interface Chunk {
  model?: string;
  choices?: { delta?: Delta; finish_reason?: string | null }[];
  router?: Routing;
  error?: ErrorBody;
}

/** The chunks of a streamed answer. One that ends without [DONE] throws, so it is never taken for whole. */
export async function* readChunks(response: Response): AsyncGenerator<Chunk> {
  for await (const line of readLines(response)) {
    if (!line.startsWith("data:")) continue;
    const data = line.slice("data:".length).trim();
    if (data === "[DONE]") return;
    const chunk = JSON.parse(data) as Chunk;
    if (chunk.error) throw new ApiError(chunk.error);
    yield chunk;
  }
  throw new ApiError({ code: "stream_broken", message: "The connection ended before the answer did. Send it again." });
}

async function* readLines(response: Response): AsyncGenerator<string> {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (;;) {
    const piece = await reader?.read().catch(() => undefined);
    if (!piece || piece.done) return;
    const lines = (unfinished + piece.value).split("\n");
    unfinished = lines.pop() ?? "";
    yield* lines;
  }
}
