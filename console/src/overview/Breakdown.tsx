import { count, duration, usd } from "../ui/format";
import { Card } from "../ui/layout";
import { Bar } from "../ui/marks";
import { Table } from "../ui/Table";
import type { Figures } from "./report";

export function Breakdown({ by, groups }: { by: string; groups: Record<string, Figures> }) {
  const rows = Object.entries(groups)
    .map(([name, figures]) => ({ name, ...figures }))
    .sort((a, b) => b.requests - a.requests);
  const most = rows[0]?.requests ?? 0;

  return (
    <Card title={`By ${by.toLowerCase()}`} flush>
      <Table
        rows={rows}
        id={(row) => row.name}
        columns={[
          {
            title: by,
            cell: (row) => (
              <div class="share">
                {/* The router counts requests that nothing answered or classified under "none". */}
                {row.name === "none" ? <span class="muted">No {by.toLowerCase()}</span> : <strong>{row.name}</strong>}
                <Bar share={row.requests / most} tone={row.name === "none" ? "plain" : "good"} />
              </div>
            ),
          },
          { title: "Requests", numeric: true, cell: (row) => count(row.requests) },
          { title: "Spend", numeric: true, cell: (row) => usd(row.cost_usd) },
          { title: "Saving", numeric: true, cell: (row) => usd(row.saving_usd) },
          { title: "Median", numeric: true, cell: (row) => duration(row.latency_ms.p50) },
          { title: "Fallbacks", numeric: true, cell: (row) => count(row.fallbacks) },
          { title: "Cache hits", numeric: true, cell: (row) => count(row.cache_hits) },
        ]}
      />
    </Card>
  );
}
