import type { Listing } from "../api/types";
import { useAction } from "../api/useAction";
import { useGet } from "../api/useQuery";
import type { ModelConfig } from "../config/types";
import { duration } from "../ui/format";
import { Badge } from "../ui/marks";
import { Problem } from "../ui/states";
import type { Column } from "../ui/Table";
import { findInCatalog, priceText, useCatalog } from "./catalog";
import { putModel } from "./edits";
import { EditButton, List, type ListProps } from "./List";
import { Circuit, Limits, Probe, type ModelStatus } from "./status";

export function ModelList({
  config,
  open,
  stage,
  isEdited,
  reload,
}: ListProps & { isEdited: boolean; reload: () => void }) {
  const circuits = useGet<Listing<ModelStatus>>("/v1/admin/circuits", 3000);
  const statuses = new Map(circuits.data?.data.map((status) => [status.model, status]));
  const catalog = useCatalog();
  const { run, error } = useAction();
  // An id may hold slashes, and these routes take the rest of the path as the id.
  const change = (method: string, route: string, id: string, then: () => void, body?: object) =>
    run((api) => api.send(method, `${route}/${id.split("/").map(encodeURIComponent).join("/")}`, { body }).then(then));

  // Taking a model out of service cannot wait for a review, unless it is part of a larger edit.
  function toggle(model: ModelConfig) {
    const enabled = model.enabled === false;
    if (isEdited) stage(putModel(config, model.id, { ...model, enabled }));
    else change("PATCH", "/v1/admin/config/models", model.id, reload, { enabled });
  }

  function price(model: ModelConfig) {
    const known = findInCatalog(catalog, config, model)?.prices;
    return priceText(model.input_price ?? known?.input, model.output_price ?? known?.output);
  }

  const live = (cell: Column<ModelStatus>["cell"]) => (model: ModelConfig) => {
    const status = statuses.get(model.id);
    return status ? cell(status) : <span class="muted">–</span>;
  };

  const columns: Column<ModelConfig>[] = [
    {
      title: "Model",
      cell: (model) => (
        <>
          <strong class={model.enabled === false ? "muted" : ""}>{model.id}</strong>{" "}
          {model.pool && <Badge tone="info">Pool {model.pool}</Badge>}{" "}
          {isEdited && circuits.data && !statuses.has(model.id) && <Badge tone="warn">Not saved</Badge>}
          <p class="muted small">
            {model.provider} · {price(model)}
          </p>
        </>
      ),
    },
    { title: "Circuit", cell: live((status) => <Circuit {...status} />) },
    { title: "Last probe", cell: live((status) => <Probe {...status} />) },
    { title: "Latency", cell: live((status) => duration(status.latency_ms)) },
    { title: "Limit use", cell: live((status) => <Limits {...status} />) },
    {
      title: "Enabled",
      cell: (model) => (
        <button
          class="switch"
          role="switch"
          aria-checked={model.enabled !== false}
          aria-label={`${model.id} enabled`}
          onClick={() => toggle(model)}
        />
      ),
    },
    {
      title: "Actions",
      numeric: true,
      cell: ({ id }) => {
        const status = statuses.get(id);
        return (
          <div class="row actions">
            {status && (status.state !== "closed" || status.consecutive_failures > 0) && (
              <button onClick={() => change("DELETE", "/v1/admin/circuits", id, circuits.reload)}>Reset circuit</button>
            )}
            <EditButton name={id} open={open} />
          </div>
        );
      },
    },
  ];

  const help =
    Object.keys(config.providers).length > 0 ? (
      "Add one from the catalog, which knows its prices and limits."
    ) : (
      <>
        First <a href="#/models/providers">add a provider</a>, which says where models are served.
      </>
    );
  return (
    <div class="stack">
      <Problem error={error ?? circuits.error} />
      <List
        rows={config.models}
        id={({ id }) => id}
        text={({ id, provider, model, pool = "" }) => `${id} ${provider} ${model} ${pool}`}
        columns={columns}
        empty={{ title: "No models", help }}
      />
    </div>
  );
}
