import type { Attempt } from "../api/types";
import { duration, words } from "./format";
import { Badge, type Tone } from "./marks";

const notFailures = [
  "cancelled",
  "circuit_open",
  "cooling_down",
  "model_limited",
  "key_limited",
  "over_budget",
  "over_max_cost",
  "not_allowed",
];
const toneOf = ({ outcome }: Attempt): Tone =>
  outcome === "success" ? "good" : notFailures.includes(outcome) ? "plain" : "bad";

/** A waterfall: each attempt starts where the last ended, after its wait. */
export function Attempts({ attempts }: { attempts: Attempt[] }) {
  if (attempts.length === 0) return null;
  const span = (some: Attempt[]) => some.reduce((sum, attempt) => sum + attempt.wait_ms + attempt.duration_ms, 0);
  const width = (ms: number) => `${(100 * ms) / (span(attempts) || 1)}%`;

  return (
    <ol class="attempts" aria-label="Attempts">
      {attempts.map((attempt, index) => (
        <li key={index}>
          <div class="row">
            <strong>{attempt.model}</strong>
            <Badge tone={toneOf(attempt)}>{words(attempt.outcome)}</Badge>
            {attempt.purpose && <Badge>{words(attempt.purpose)}</Badge>}
          </div>
          <span class={`waterfall ${toneOf(attempt)}`} aria-hidden="true">
            <span style={{ width: width(span(attempts.slice(0, index))) }} />
            <span class="waterfall-wait" style={{ width: width(attempt.wait_ms) }} />
            <span class="waterfall-call" style={{ width: width(attempt.duration_ms) }} />
          </span>
          <span class="numeric muted">{duration(attempt.duration_ms)}</span>
          <p class="muted small">{remarks(attempt)}</p>
        </li>
      ))}
    </ol>
  );
}

function remarks({ wait_ms, status = 0, error, adjustments = [] }: Attempt): string {
  return [
    wait_ms > 0 && `After a wait of ${duration(wait_ms)}`,
    status >= 300 && `HTTP ${status}`,
    error,
    ...adjustments,
  ]
    .filter(Boolean)
    .join(" · ");
}
