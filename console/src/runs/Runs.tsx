import { useState } from "preact/hooks";
import { withQuery } from "../api/client";
import type { Listing } from "../api/types";
import { useGet } from "../api/useQuery";
import { count, moment, words } from "../ui/format";
import { Icon } from "../ui/Icon";
import { PageHead } from "../ui/layout";
import { Pager, usePages } from "../ui/Pager";
import { Empty, Loaded } from "../ui/states";
import { NewRun } from "./NewRun";
import { Status, type Run } from "./run";
import { RunDetail } from "./RunDetail";

export function Runs({ id }: { id?: string }) {
  const pages = usePages();
  const runs = useGet<Listing<Run>>(withQuery("/v1/runs", { limit: "12", cursor: pages.cursor }), 3000);
  const [starting, setStarting] = useState(false);

  function show(run: Run) {
    setStarting(false);
    pages.setTrail([]);
    runs.reload();
    location.hash = `#/runs/${run.id}`;
  }

  return (
    <>
      <PageHead title="Runs" about="Work that outlasts a request: it waits out outages and survives restarts.">
        <button class="primary" onClick={() => setStarting(true)}>
          <Icon name="plus" />
          New run
        </button>
      </PageHead>
      <div class={id ? "runs chosen" : "runs"}>
        <div class="card">
          <Loaded query={runs}>
            {({ data, next_cursor }) => (
              <div>
                {data.length === 0 && (
                  <Empty icon="runs" title="No runs yet">
                    Start one here, or with <code>POST /v1/runs</code>.
                  </Empty>
                )}
                <ul class="run-list" aria-label="Runs">
                  {data.map((run) => (
                    <RunLink key={run.id} run={run} current={run.id === id} />
                  ))}
                </ul>
                <Pager pages={pages} next={next_cursor} />
              </div>
            )}
          </Loaded>
        </div>
        {id && <RunDetail key={id} id={id} onChange={runs.reload} />}
        {!id && !!runs.data?.data.length && (
          <div class="card wide-only">
            <Empty icon="runs" title="Choose a run">
              Its attempts, waits and steps appear here as they happen.
            </Empty>
          </div>
        )}
      </div>
      {starting && <NewRun onStarted={show} onClose={() => setStarting(false)} />}
    </>
  );
}

function RunLink({ run, current }: { run: Run; current: boolean }) {
  const { progress } = run;
  return (
    <li>
      <a href={`#/runs/${run.id}`} aria-current={current}>
        <span>
          <strong>{words(run.kind)}</strong>{" "}
          {progress && (
            <span class="muted small">
              {count(progress.completed + progress.failed)} of {count(progress.total)}
            </span>
          )}
        </span>
        <Status status={run.status} />
        <code class="muted">{run.id}</code>
        <span class="muted small">{moment(run.created_at)}</span>
      </a>
    </li>
  );
}
