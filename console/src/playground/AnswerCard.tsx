import { useState } from "preact/hooks";
import { useAction } from "../api/useAction";
import { Attempts } from "../ui/Attempts";
import { duration, usd } from "../ui/format";
import { Icon } from "../ui/Icon";
import { Card, Figure } from "../ui/layout";
import { Badge } from "../ui/marks";
import { Problem } from "../ui/states";
import type { Answer } from "./useAnswer";

export function AnswerCard({ answer }: { answer: Answer }) {
  const { status, text, reasoning, routing, error } = answer;
  const streaming = status === "streaming";
  const aside = (
    <>
      {streaming && (
        <Badge tone="info">{answer.model ? `Streaming from ${answer.model}` : "Waiting for a model"}</Badge>
      )}
      {status === "stopped" && <Badge>Stopped</Badge>}
      {status === "failed" && <Badge tone="bad">{text ? "Incomplete" : "Failed"}</Badge>}
      {routing?.cached && <Badge tone="info">From the cache</Badge>}
      {routing?.fallback_reason && <Badge tone="warn">Fell back</Badge>}
      {routing && <Thumbs key={routing.request_id} requestId={routing.request_id} />}
    </>
  );

  return (
    <Card title="Answer" aside={aside}>
      {reasoning && (
        <details>
          <summary>Reasoning</summary>
          <p class="prose muted">{reasoning}</p>
        </details>
      )}
      {(text || streaming) && (
        <p class={streaming ? "prose streaming" : "prose"} dir="auto" aria-live="polite" aria-busy={streaming}>
          {text}
        </p>
      )}
      <Problem error={error} />
      {routing && (
        <dl class="figures compact">
          <Figure label="Model" value={routing.model_used} />
          <Figure label="First token" value={duration(answer.firstTokenMs)} />
          <Figure label="Latency" value={duration(1000 * routing.execution_time)} />
          <Figure label="Cost" value={routing.cost_usd === null ? "Unknown" : usd(routing.cost_usd)} />
        </dl>
      )}
      <Attempts attempts={routing?.attempts ?? error?.body.attempts ?? []} />
    </Card>
  );
}

function Thumbs({ requestId }: { requestId: string }) {
  const [given, setGiven] = useState<number>();
  const { run, error } = useAction();
  const give = (score: number) =>
    run(async (api) => {
      await api.send("POST", "/v1/feedback", { body: { request_id: requestId, score } });
      setGiven(score);
    });

  // Only the first score of a request counts, so it cannot be changed.
  const thumb = (score: number, label: string) => (
    <button
      class="quiet"
      aria-label={label}
      title={label}
      aria-pressed={given === score}
      disabled={given !== undefined}
      onClick={() => give(score)}
    >
      <Icon name={score ? "up" : "down"} />
    </button>
  );

  return (
    <>
      <span class="muted small" role="status">
        {given === undefined ? error?.message : "Feedback recorded"}
      </span>
      {thumb(1, "Good answer")}
      {thumb(0, "Bad answer")}
    </>
  );
}
