import { duration, moment, words } from "../ui/format";
import { Badge, type Tone } from "../ui/marks";
import { isLive, type Run } from "./run";

const tones: Partial<Record<string, Tone>> = {
  answered: "good",
  completed: "good",
  attempt_failed: "bad",
  tool_failed: "bad",
  failed: "bad",
  waiting: "warn",
  skipped: "warn",
  calling: "info",
  thought: "info",
  tool_called: "info",
  evaluated: "info",
  exploring: "info",
  asked: "good",
};

export const toneOf = (event: string) => tones[event] ?? "plain";

export function Timeline({ run }: { run: Run }) {
  // An exploration's calls are shown in its tree.
  const steps = run.history.filter(({ path, event }) => !path || event === "exploring");
  return (
    <ol class={isLive(run) ? "timeline live" : "timeline"} aria-label="Timeline">
      {steps.map(({ at, event, model, detail }, index) => (
        <li key={index} class={toneOf(event)}>
          <div class="row">
            <strong>{words(event)}</strong>
            {model && <Badge>{model}</Badge>}
            <time class="numeric muted small grow" dateTime={at} title={moment(at)}>
              +{duration(Math.max(0, Date.parse(at) - Date.parse(run.created_at)))}
            </time>
          </div>
          <p class="muted">{detail}</p>
        </li>
      ))}
    </ol>
  );
}
