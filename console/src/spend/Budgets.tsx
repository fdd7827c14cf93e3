import { useState } from "preact/hooks";
import { withQuery } from "../api/client";
import type { Budget, Listing } from "../api/types";
import { useGet } from "../api/useQuery";
import { BudgetUse } from "../keys/BudgetUse";
import { moment, usd } from "../ui/format";
import { Segments } from "../ui/forms";
import { Card } from "../ui/layout";
import { Badge } from "../ui/marks";
import { Pager, usePages } from "../ui/Pager";
import { Empty, Loaded } from "../ui/states";
import { Table, type Column } from "../ui/Table";

interface Forecast {
  key: string;
  key_name: string;
  user?: string;
  budget: Budget;
  spent_usd: number;
  projected_usd: number;
  runs_out_at?: string;
  period_ends_at: string;
}

const columns: Column<Forecast>[] = [
  {
    title: "Budget of",
    cell: ({ key, key_name, user }) => (
      <span class="name">
        <strong>
          <bdi>{user ?? (key === "shadow" ? "Self-teaching" : key_name)}</bdi>
        </strong>{" "}
        {user !== undefined && (
          <span class="muted">
            a user of <bdi>{key_name}</bdi>
          </span>
        )}
      </span>
    ),
  },
  { title: "Spent", cell: (row) => <BudgetUse budget={row.budget} spent={row.spent_usd} /> },
  { title: "Heading for", numeric: true, cell: (row) => usd(row.projected_usd) },
  {
    title: "Projected end",
    cell: ({ spent_usd, budget, runs_out_at }) => (
      <div class="projected-end">
        {spent_usd >= budget.usd ? (
          <Badge tone="bad">Used up</Badge>
        ) : runs_out_at ? (
          <Badge tone="warn">Runs out {moment(runs_out_at)}</Badge>
        ) : (
          <Badge tone="good">Lasts the {budget.period}</Badge>
        )}
      </div>
    ),
  },
  { title: "Renews", cell: (row) => <span class="projected-end">{moment(row.period_ends_at)}</span> },
];

const owners = { Keys: "key", Users: "user" };
type Owner = keyof typeof owners;

export function Budgets() {
  const [owner, setOwner] = useState<Owner>("Keys");
  const pages = usePages();
  const budgets = useGet<Listing<Forecast>>(
    withQuery("/v1/admin/budgets", { owner: owners[owner], limit: "8", cursor: pages.cursor }),
  );

  function choose(wish: Owner) {
    setOwner(wish);
    pages.setTrail([]);
  }

  return (
    <Card
      title="Budgets"
      flush
      aside={
        <>
          <span class="muted small">At the average pace so far</span>
          <Segments label="Budgets of" options={Object.keys(owners) as Owner[]} value={owner} onChange={choose} />
        </>
      }
    >
      <Loaded query={budgets}>
        {({ data, next_cursor }) => (
          <div>
            {data.length > 0 ? (
              <Table rows={data} id={(row) => JSON.stringify([row.key, row.user])} columns={columns} />
            ) : (
              <Empty
                icon="keys"
                title={owner === "Keys" ? "No key has a budget" : "No user with a budget has spent yet"}
              >
                Give a <a href="#/keys">key</a> or its users a budget, and see here how long it will last.
              </Empty>
            )}
            <Pager pages={pages} next={next_cursor} />
          </div>
        )}
      </Loaded>
    </Card>
  );
}
