import type { Listing } from "../api/types";
import { useAction } from "../api/useAction";
import { useGet } from "../api/useQuery";
import { duration } from "../ui/format";
import { PageHead } from "../ui/layout";
import { Empty, Loaded, Problem } from "../ui/states";
import { Table, type Column } from "../ui/Table";
import { Circuit, Limits, Probe, type ModelStatus } from "./status";

export function Models() {
  const models = useGet<Listing<ModelStatus>>("/v1/admin/circuits", 3000);
  const { run, error } = useAction();
  // An id may hold slashes, and these routes take the rest of the path as the id.
  const change = (method: string, route: string, { model }: ModelStatus, body?: object) =>
    run((api) =>
      api.send(method, `${route}/${model.split("/").map(encodeURIComponent).join("/")}`, { body }).then(models.reload),
    );

  const columns: Column<ModelStatus>[] = [
    {
      title: "Model",
      cell: (row) => (
        <>
          <strong class={row.enabled ? "" : "muted"}>{row.model}</strong>
          <p class="muted small">{row.provider}</p>
        </>
      ),
    },
    { title: "Circuit", cell: (row) => <Circuit {...row} /> },
    { title: "Last probe", cell: (row) => <Probe {...row} /> },
    { title: "Latency", cell: (row) => duration(row.latency_ms) },
    { title: "Limit use", cell: (row) => <Limits {...row} /> },
    {
      title: "Enabled",
      cell: (row) => (
        <button
          class="switch"
          role="switch"
          aria-checked={row.enabled}
          aria-label={`${row.model} enabled`}
          onClick={() => change("PATCH", "/v1/admin/config/models", row, { enabled: !row.enabled })}
        />
      ),
    },
    {
      title: "Action",
      numeric: true,
      cell: (row) => (
        <button
          disabled={row.state === "closed" && row.consecutive_failures === 0}
          onClick={() => change("DELETE", "/v1/admin/circuits", row)}
        >
          Reset circuit
        </button>
      ),
    },
  ];

  return (
    <>
      <PageHead
        title="Models"
        about="A model that keeps failing has its circuit opened, and is skipped until it recovers."
      />
      <Problem error={error} />
      <div class="card">
        <Loaded query={models}>
          {({ data }) =>
            data.length > 0 ? (
              <Table rows={data} id={(row) => row.model} columns={columns} />
            ) : (
              <Empty icon="models" title="No models">
                Add a provider and a model to the <a href="#/configuration">configuration</a>.
              </Empty>
            )
          }
        </Loaded>
      </div>
    </>
  );
}
