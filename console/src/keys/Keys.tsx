import { useState } from "preact/hooks";
import type { Listing } from "../api/types";
import { useGet } from "../api/useQuery";
import { Confirm } from "../ui/Dialog";
import { count, moment } from "../ui/format";
import { Icon } from "../ui/Icon";
import { PageHead } from "../ui/layout";
import { Badge } from "../ui/marks";
import { Empty, Loaded } from "../ui/states";
import { Table, type Column } from "../ui/Table";
import { BudgetUse } from "./BudgetUse";
import type { Key } from "./key";
import { NewKey } from "./NewKey";

export function Keys() {
  const keys = useGet<Listing<Key>>("/v1/admin/keys", 10_000);
  const [creating, setCreating] = useState(false);
  const [revoking, setRevoking] = useState<Key>();

  const columns: Column<Key>[] = [
    {
      title: "Name",
      cell: (key) => (
        <>
          <strong class={key.revoked_at ? "muted" : ""}>{key.name}</strong>
          <p class="muted">
            <code>{key.id}</code>
          </p>
        </>
      ),
    },
    { title: "Models", cell: (key) => key.models?.join(", ") ?? <span class="muted">All</span> },
    { title: "Limits", cell: (key) => <Limits {...key.limits} /> },
    {
      title: "Budget",
      cell: (key) =>
        key.budget ? <BudgetUse budget={key.budget} spent={key.spent_usd} /> : <span class="muted">None</span>,
    },
    { title: "Created", cell: (key) => moment(key.created_at) },
    {
      title: "Action",
      numeric: true,
      cell: (key) =>
        key.revoked_at ? <Badge>Revoked</Badge> : <button onClick={() => setRevoking(key)}>Revoke</button>,
    },
  ];

  return (
    <>
      <PageHead title="Keys" about="Give each application a key, with its own models, limits and budget.">
        <button class="primary" onClick={() => setCreating(true)}>
          <Icon name="plus" />
          New key
        </button>
      </PageHead>
      <div class="card">
        <Loaded query={keys}>
          {({ data }) =>
            data.length > 0 ? (
              <Table rows={data} id={(key) => key.id} columns={columns} />
            ) : (
              <Empty icon="keys" title="No caller keys yet">
                Create one, so that no application needs the admin key.
              </Empty>
            )
          }
        </Loaded>
      </div>
      {creating && <NewKey onCreated={keys.reload} onClose={() => setCreating(false)} />}
      {revoking && (
        <Confirm
          title={`Revoke ${revoking.name}?`}
          verb="Revoke"
          action={(api) => api.send("DELETE", `/v1/admin/keys/${revoking.id}`).then(keys.reload)}
          onClose={() => setRevoking(undefined)}
        >
          The key and its tokens stop working. This cannot be undone.
        </Confirm>
      )}
    </>
  );
}

function Limits({ requests_per_minute, tokens_per_minute, concurrency }: NonNullable<Key["limits"]>) {
  const lines = Object.entries({
    "requests/min": requests_per_minute,
    "tokens/min": tokens_per_minute,
    "at once": concurrency,
  }).flatMap(([unit, limit]) =>
    limit
      ? [
          <p key={unit}>
            {count(limit)} {unit}
          </p>,
        ]
      : [],
  );
  return lines.length > 0 ? <>{lines}</> : <span class="muted">None</span>;
}
