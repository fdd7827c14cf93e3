import { withQuery } from "../api/client";
import type { ErrorBody, Listing } from "../api/types";
import { useGet } from "../api/useQuery";
import { count, usd } from "../ui/format";
import { Card } from "../ui/layout";
import { Bar } from "../ui/marks";
import { Pager, usePages } from "../ui/Pager";
import { Loaded } from "../ui/states";
import { Table } from "../ui/Table";
import { answerText, Status, type Run, type RunResult, type RunStatus } from "./run";

interface Item {
  index: number;
  status: RunStatus;
  result?: RunResult;
  error?: ErrorBody;
}

type Props = NonNullable<Run["progress"]> & { id: string; live: boolean };

export function Batch({ id, live, total, completed, failed, cost_usd }: Props) {
  const done = completed + failed;
  return (
    <Card title="Items" flush aside={<span class="muted small">{usd(cost_usd)}</span>}>
      <div
        class="card-body usage"
        role="progressbar"
        aria-label="Items done"
        aria-valuemax={total}
        aria-valuenow={done}
      >
        <span>
          {count(done)} of {count(total)} done{failed > 0 && `, of which ${count(failed)} failed`}
        </span>
        <Bar share={done / total} tone={failed > 0 ? "warn" : "good"} />
      </div>
      <Items id={id} live={live} />
    </Card>
  );
}

function Items({ id, live }: { id: string; live: boolean }) {
  const pages = usePages();
  const items = useGet<Listing<Item>>(
    withQuery(`/v1/runs/${id}/results`, { limit: "10", cursor: pages.cursor }),
    live ? 3000 : undefined,
  );
  return (
    <Loaded query={items}>
      {({ data, next_cursor }) => (
        <div>
          <Table
            rows={data}
            id={(item) => String(item.index)}
            columns={[
              { title: "Item", cell: (item) => `#${item.index + 1}` },
              { title: "Status", cell: (item) => <Status status={item.status} /> },
              { title: "Model", cell: (item) => item.result?.model_used ?? "–" },
              {
                title: "Outcome",
                cell: (item) => (
                  <p class="excerpt" dir="auto" tabIndex={0}>
                    {item.error?.message ?? answerText(item.result)}
                  </p>
                ),
              },
            ]}
          />
          <Pager pages={pages} next={next_cursor} />
        </div>
      )}
    </Loaded>
  );
}
