import { useState } from "preact/hooks";
import { withQuery, type Client } from "../api/client";
import { useAction } from "../api/useAction";
import { useGet } from "../api/useQuery";
import { Confirm } from "../ui/Dialog";
import { count, percent, words } from "../ui/format";
import { Field, Form } from "../ui/forms";
import { Card, Figure, PageHead } from "../ui/layout";
import { Bar } from "../ui/marks";
import { Empty, Loaded, Notice, Problem } from "../ui/states";

const caches = {
  responses: "Whole answers, for requests whose cache mode is not off.",
  classifications: "Query types, so that a prompt is not classified twice.",
};
type Name = keyof typeof caches;
type Report = Record<Name, { hits: number; misses: number; hit_rate: number; entries_in_memory: number }>;

export function Cache() {
  const report = useGet<Report>("/v1/admin/cache", 5000);
  const [clearing, setClearing] = useState<Name>();
  const [cleared, setCleared] = useState<string>();
  const { run, busy, error } = useAction();

  async function clear(api: Client, cache: Name, tag?: string) {
    setCleared(undefined);
    // Not withQuery: it would drop a blank tag, and so clear everything.
    await api.send(
      "DELETE",
      withQuery("/v1/admin/cache", { cache }) + (tag === undefined ? "" : `&tag=${encodeURIComponent(tag)}`),
    );
    setCleared(tag === undefined ? `Cleared all ${cache}.` : `Cleared the responses tagged “${tag}”.`);
    report.reload();
  }

  return (
    <>
      <PageHead title="Cache" about="Hits and misses over all instances." />
      {report.data && report.data.responses.hits + report.data.responses.misses === 0 && (
        <div class="card">
          <Empty icon="cache" title="No request has used the cache yet">
            Send one with the option <code>{'"cache": {"mode": "cache_first"}'}</code>, and its repeats cost nothing.
          </Empty>
        </div>
      )}
      <Loaded query={report}>
        {(data) => (
          <div class="halves">
            {(Object.keys(caches) as Name[]).map((name) => (
              <Card key={name} title={words(name)} aside={<button onClick={() => setClearing(name)}>Clear all</button>}>
                <p class="muted">{caches[name]}</p>
                <dl class="figures compact">
                  <Figure label="Hit rate" value={percent(data[name].hits, data[name].hits + data[name].misses)} />
                  <Figure label="Hits" value={count(data[name].hits)} />
                  <Figure label="Misses" value={count(data[name].misses)} />
                  <Figure label="In memory" value={count(data[name].entries_in_memory)} />
                </dl>
                <Bar share={data[name].hit_rate} />
              </Card>
            ))}
          </div>
        )}
      </Loaded>
      <Card title="Clear by tag">
        <p class="muted">
          Drops the responses whose request had this tag in <code>cache.tags</code>, and keeps the rest.
        </p>
        <Form onSubmit={(text) => run((api) => clear(api, "responses", text("tag")))}>
          <div class="row end">
            <Field label="Tag">
              <input name="tag" required maxLength={100} autocomplete="off" />
            </Field>
            <button aria-busy={busy}>Clear tag</button>
          </div>
        </Form>
        <Problem error={error} />
      </Card>
      {cleared && <Notice tone="good">{cleared}</Notice>}
      {clearing && (
        <Confirm
          title={`Clear all ${clearing}?`}
          verb="Clear"
          action={(api) => clear(api, clearing)}
          onClose={() => setClearing(undefined)}
        >
          Requests go to the providers again until the cache has refilled.
        </Confirm>
      )}
    </>
  );
}
