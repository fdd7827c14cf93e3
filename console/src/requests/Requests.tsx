import { useState } from "preact/hooks";
import { withQuery } from "../api/client";
import type { ListedModel, Listing } from "../api/types";
import { useGet } from "../api/useQuery";
import { count, duration, moment, usd, words } from "../ui/format";
import { Select } from "../ui/forms";
import { PageHead } from "../ui/layout";
import { Pager, usePages } from "../ui/Pager";
import { Empty, Loaded, Notice } from "../ui/states";
import { Table, type Column } from "../ui/Table";
import { Outcome, RequestDetail, type RequestRecord } from "./RequestDetail";

export function Requests() {
  const pages = usePages();
  const [model, setModel] = useState("");
  const [live, setLive] = useState(true);
  const [chosen, setChosen] = useState<RequestRecord>();
  const path = withQuery("/v1/admin/requests", { limit: "25", model, cursor: pages.cursor });
  const requests = useGet<Listing<RequestRecord> & { left_out: number }>(path, live && !chosen ? 3000 : undefined);
  const models = useGet<Listing<ListedModel>>("/v1/models").data?.data.map(({ id }) => id) ?? [];

  function filter(id: string) {
    setModel(id);
    pages.setTrail([]);
  }

  const columns: Column<RequestRecord>[] = [
    {
      title: "Time",
      cell: (row) => (
        <button class="link" onClick={() => setChosen(row)}>
          {moment(row.at)}
        </button>
      ),
    },
    { title: "Outcome", cell: (row) => <Outcome {...row} /> },
    { title: "Model", cell: (row) => row.model ?? "–" },
    { title: "Query type", cell: (row) => words(row.query_type ?? "–") },
    { title: "Key", cell: (row) => <bdi class="name">{row.key_name ?? row.key}</bdi> },
    { title: "Attempts", numeric: true, cell: (row) => row.attempts.length },
    { title: "Latency", numeric: true, cell: (row) => duration(row.duration_ms) },
    { title: "Cost", numeric: true, cell: (row) => usd(row.cost_usd) },
  ];

  return (
    <>
      <PageHead title="Requests" about="Recent decisions, newest first. Open one for its attempts and waits.">
        <Select
          label="Model"
          unset="All"
          options={models.filter((id) => id !== "auto")}
          value={model}
          onChange={filter}
        />
        <label class="check">
          <input type="checkbox" checked={live} onChange={() => setLive(!live)} />
          Live
        </label>
      </PageHead>
      {!!requests.data?.left_out && (
        <Notice tone="info">
          Under load, {count(requests.data.left_out)} requests were left out of this list. The overview still counts
          them.
        </Notice>
      )}
      <div class="card">
        <Loaded query={requests}>
          {({ data, next_cursor }) => (
            <div>
              {data.length > 0 ? (
                <Table rows={data} id={(row) => `${row.request_id} ${row.at}`} columns={columns} />
              ) : (
                <Empty icon="requests" title="No requests">
                  Send one from the <a href="#/playground">playground</a>, and it appears here.
                </Empty>
              )}
              <Pager pages={pages} next={next_cursor} />
            </div>
          )}
        </Loaded>
      </div>
      {chosen && <RequestDetail request={chosen} onClose={() => setChosen(undefined)} />}
    </>
  );
}
