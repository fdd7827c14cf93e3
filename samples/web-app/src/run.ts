import type { QueryObserverOptions } from "@tanstack/query-core";
import { client } from "./chat";

export interface Run {
  id: string;
  status: "queued" | "running" | "waiting" | "completed" | "failed" | "cancelled";
  result: { answer: string } | null;
  error: { message: string } | null;
}

// The client repeats a request that fails. With an Idempotency-Key, that still starts only one run.
export const startRun = (query: string) =>
  client.post<Run>("/runs", { body: { query }, headers: { "Idempotency-Key": crypto.randomUUID() } });

const ended = ["completed", "failed", "cancelled"];

export const runQuery = (id: string): QueryObserverOptions<Run> => ({
  queryKey: ["run", id],
  queryFn: ({ signal }) => client.get<Run>(`/runs/${id}`, { signal }),
  refetchInterval: ({ state }) => (ended.includes(state.data?.status ?? "") ? false : 1000),
});
