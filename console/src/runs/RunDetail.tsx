import { useEffect, useState } from "preact/hooks";
import { useGet } from "../api/useQuery";
import { Confirm } from "../ui/Dialog";
import { moment, words } from "../ui/format";
import { Card } from "../ui/layout";
import { Loaded, Notice, Problem } from "../ui/states";
import { Batch } from "./Batch";
import { Exploration } from "./Exploration";
import { answerText, isLive, Status, type Run } from "./run";
import { Timeline } from "./Timeline";

export function RunDetail({ id, onChange }: { id: string; onChange: () => void }) {
  const query = useGet<Run>(`/v1/runs/${id}`, (run) => (isLive(run) ? 1000 : undefined));
  const [cancelling, setCancelling] = useState(false);
  // The list polls more slowly, and should not contradict this view.
  useEffect(onChange, [onChange, query.data?.status]);

  return (
    <div class="stack">
      <a class="narrow-only" href="#/runs">
        ← All runs
      </a>
      <Loaded query={query}>
        {(run) => (
          <>
            <Card
              title={`${words(run.kind)} run`}
              aside={
                <>
                  <Status status={run.status} />
                  {isLive(run) && <button onClick={() => setCancelling(true)}>Cancel run</button>}
                </>
              }
            >
              <p class="muted small">
                <code>{run.id}</code> · {moment(run.created_at)}
              </p>
              {run.waiting_until && <Notice tone="warn">It carries on at {moment(run.waiting_until)}.</Notice>}
              <Problem error={run.error} />
              <Timeline run={run} />
            </Card>
            <Exploration history={run.history} />
            {run.progress && <Batch id={id} live={isLive(run)} {...run.progress} />}
            {answerText(run.result) && (
              <Card title="Answer" aside={<span class="muted small">{run.result?.model_used}</span>}>
                <p class="prose" dir="auto">
                  {answerText(run.result)}
                </p>
              </Card>
            )}
          </>
        )}
      </Loaded>
      {cancelling && (
        <Confirm
          title="Cancel this run?"
          verb="Cancel run"
          action={(api) => api.send("POST", `/v1/runs/${id}/cancel`).then(query.reload)}
          onClose={() => setCancelling(false)}
        >
          It cannot be resumed. A call in flight may still finish, and is paid for.
        </Confirm>
      )}
    </div>
  );
}
