import type { ErrorBody, Routing } from "../api/types";
import { words } from "../ui/format";
import { Badge } from "../ui/marks";

const tones = {
  queued: "plain",
  running: "info",
  waiting: "warn",
  completed: "good",
  failed: "bad",
  cancelled: "plain",
} as const;

export type RunStatus = keyof typeof tones;

export interface RunEvent {
  at: string;
  event: string;
  model: string | null;
  detail: string;
  /** Its place in an exploration, such as 1/2.1. */
  path?: string;
}

/** With a response format, `answer` is JSON and not text. */
export type RunResult = Partial<Routing> & { answer?: unknown };

export interface Run {
  id: string;
  kind: "route" | "batch" | "agent";
  status: RunStatus;
  created_at: string;
  history: RunEvent[];
  result: RunResult | null;
  error: ErrorBody | null;
  progress?: { total: number; completed: number; failed: number; cost_usd: number };
  waiting_until?: string;
}

export const isLive = ({ status }: Run) => status === "queued" || status === "running" || status === "waiting";

export const answerText = (result?: RunResult | null) =>
  typeof result?.answer === "string"
    ? result.answer
    : result?.answer == null
      ? ""
      : JSON.stringify(result.answer, null, 2);

export const Status = ({ status }: { status: RunStatus }) => <Badge tone={tones[status]}>{words(status)}</Badge>;
