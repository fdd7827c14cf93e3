import type { Attempt } from "../api/types";
import { Attempts } from "../ui/Attempts";
import { Dialog } from "../ui/Dialog";
import { duration, moment, usd, words } from "../ui/format";
import { Figure } from "../ui/layout";
import { Badge } from "../ui/marks";

export interface RequestRecord {
  request_id: string;
  at: string;
  key: string;
  key_name?: string;
  status: number;
  error?: string;
  model?: string;
  query_type?: string;
  reasoning?: string;
  used_fallback: boolean;
  cached: boolean;
  duration_ms: number;
  cost_usd?: number;
  attempts: Attempt[];
  prompt?: string;
}

export function Outcome({ error, status, cached, used_fallback }: RequestRecord) {
  if (error)
    return (
      <Badge tone="bad">
        {status} {words(error)}
      </Badge>
    );
  if (cached) return <Badge tone="info">Cached</Badge>;
  return used_fallback ? <Badge tone="warn">Fell back</Badge> : <Badge tone="good">Answered</Badge>;
}

export function RequestDetail({ request, onClose }: { request: RequestRecord; onClose: () => void }) {
  return (
    <Dialog title="Request" onClose={onClose}>
      <p class="row muted small">
        <Outcome {...request} /> <code>{request.request_id}</code> {moment(request.at)}
      </p>
      <dl class="figures compact">
        <Figure label="Model" value={request.model ?? "–"} />
        <Figure label="Query type" value={words(request.query_type ?? "–")} />
        <Figure label="Latency" value={duration(request.duration_ms)} />
        <Figure label="Cost" value={usd(request.cost_usd)} />
      </dl>
      {request.reasoning && <p>{request.reasoning}</p>}
      <Attempts attempts={request.attempts} />
      <h3>Prompt</h3>
      {request.prompt === undefined ? (
        <p class="muted small">
          Prompts are kept only with <code>accounting.store_prompts</code>.
        </p>
      ) : (
        <p class="prose" dir="auto">
          {request.prompt}
        </p>
      )}
      <div class="row actions">
        <button onClick={onClose}>Close</button>
      </div>
    </Dialog>
  );
}
