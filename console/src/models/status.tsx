import { count, duration, moment, words } from "../ui/format";
import { Badge, Usage } from "../ui/marks";

export interface ModelStatus {
  model: string;
  provider: string;
  enabled: boolean;
  state: "closed" | "open" | "half_open";
  consecutive_failures: number;
  open_until?: string;
  cause?: string;
  last_probe?: { reachable: boolean; at: string; latency_ms: number; error?: string };
  latency_ms?: number;
  limits: Record<string, { used: number; limit: number }>;
}

const tones = { closed: "good", open: "bad", half_open: "warn" } as const;

export function Circuit({ state, cause, open_until, consecutive_failures: failures }: ModelStatus) {
  const notes = {
    closed: failures > 0 ? `${failures} failed in a row` : "Healthy",
    open: `${words(cause ?? "failing")}${open_until ? `, until ${moment(open_until)}` : ""}`,
    half_open: "The next call is a trial",
  };
  return (
    <>
      <Badge tone={tones[state]}>{words(state)}</Badge>
      <p class="muted small">{notes[state]}</p>
    </>
  );
}

export function Probe({ last_probe: probe }: ModelStatus) {
  if (!probe) return <span class="muted">Not probed</span>;
  return (
    <>
      {probe.reachable ? `Reached in ${duration(probe.latency_ms)}` : <Badge tone="bad">Unreachable</Badge>}
      <p class="muted small">
        {moment(probe.at)} {probe.error}
      </p>
    </>
  );
}

export function Limits({ limits }: ModelStatus) {
  if (Object.keys(limits).length === 0) return <span class="muted">No limits</span>;
  return (
    <>
      {Object.entries(limits).map(([measure, { used, limit }]) => (
        <Usage key={measure} used={used} limit={limit}>
          {count(used)} of {count(limit)} {measure === "concurrency" ? "at once" : `${measure}/min`}
        </Usage>
      ))}
    </>
  );
}
