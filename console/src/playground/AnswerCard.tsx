import { useState } from "preact/hooks";
import type { Routing } from "../api/types";
import { useAction } from "../api/useAction";
import { Attempts } from "../ui/Attempts";
import { duration, percent, usd, words } from "../ui/format";
import { Icon } from "../ui/Icon";
import { Card, Figure } from "../ui/layout";
import { Badge } from "../ui/marks";
import { Notice, Problem } from "../ui/states";
import type { Answer } from "./answer";
import { Rendered } from "./Rendered";

export function AnswerCard({ answer, title }: { answer: Answer; title: string }) {
  const { status, text, pictures, reasoning, routing, error } = answer;
  const streaming = status === "streaming";
  const aside = (
    <>
      {streaming && (
        <Badge tone="info">{answer.model ? `Streaming from ${answer.model}` : "Waiting for a model"}</Badge>
      )}
      {status === "stopped" && <Badge>Stopped</Badge>}
      {status === "failed" && <Badge tone="bad">{text ? "Incomplete" : "Failed"}</Badge>}
      {answer.finishReason === "length" && <Badge tone="warn">Cut at the token limit</Badge>}
      {answer.finishReason === "content_filter" && <Badge tone="warn">Cut by a content filter</Badge>}
      {routing?.cached && <Badge tone="info">From the cache</Badge>}
      {routing?.fallback_reason && <Badge tone="warn">Fell back</Badge>}
      {routing && <Thumbs key={routing.request_id} requestId={routing.request_id} />}
    </>
  );

  return (
    <Card title={title} aside={aside}>
      {reasoning && (
        <details>
          <summary>Reasoning</summary>
          <p class="prose muted">{reasoning}</p>
        </details>
      )}
      {(text || streaming || pictures.length > 0) && <Rendered text={text} pictures={pictures} streaming={streaming} />}
      <Problem error={error} />
      {routing?.documents?.skipped.map(({ name, reason }, index) => (
        <Notice key={index} tone="warn">
          {name} was not read. {reason}
        </Notice>
      ))}
      {routing && <Figures routing={routing} firstTokenMs={answer.firstTokenMs} />}
      <Attempts attempts={routing?.attempts ?? error?.body.attempts ?? []} />
    </Card>
  );
}

function Figures({ routing, firstTokenMs }: { routing: Routing; firstTokenMs?: number }) {
  const pool = routing.attempts.find(({ model }) => model === routing.model_used)?.pool;
  const { difficulty, complexity, query_type } = routing.query_classification;
  return (
    <dl class="figures compact">
      <Figure
        label="Model"
        value={routing.model_used}
        note={pool ? `member of ${pool}` : `at ${routing.provider_used}`}
      />
      <Figure
        label={difficulty === undefined ? "Complexity" : "Difficulty"}
        value={percent(Math.round(100 * (difficulty ?? complexity)), 100)}
        note={words(query_type)}
      />
      <Figure label="First token" value={duration(firstTokenMs)} />
      <Figure label="Latency" value={duration(1000 * routing.execution_time)} />
      <Figure label="Cost" value={routing.cost_usd === null ? "Unknown" : usd(routing.cost_usd)} />
    </dl>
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
