import { useState } from "preact/hooks";
import { withQuery } from "../api/client";
import type { Listing } from "../api/types";
import { useGet, useQuery } from "../api/useQuery";
import type { Report } from "../overview/report";
import { count, percent, usd, words } from "../ui/format";
import { Segments } from "../ui/forms";
import { Card, Figure, PageHead } from "../ui/layout";
import { paletteOf, Split, type Palette } from "../ui/Split";
import { Empty, Loaded } from "../ui/states";
import { SelfTeaching, type Tally } from "./SelfTeaching";
import { Sensitivity } from "./Sensitivity";
import { useSensitivity } from "./useSensitivity";

const daysOf = { "24 hours": 1, "7 days": 7, "30 days": 30 };
type Period = keyof typeof daysOf;
type Answers = Record<string, Record<string, number>>;

const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

export function Learning() {
  const [period, setPeriod] = useState<Period>("7 days");
  const stats = useQuery(period, (api, signal) => {
    const from = new Date(Date.now() - daysOf[period] * 86_400_000).toISOString();
    const path = withQuery("/v1/admin/stats", { from });
    return api.json<Report & { answers_by_query_type: Answers }>("GET", path, { signal });
  });
  const shadow = useGet<Listing<Tally>>("/v1/admin/shadow", 15_000);
  const sensitivity = useSensitivity();
  const routing = sensitivity.live.data;
  const busiest = Object.entries(stats.data?.by_model ?? {}).sort((a, b) => b[1].requests - a[1].requests);
  const names = [...busiest.map(([model]) => model).filter((model) => model !== "none"), ...(routing?.choices ?? [])];
  const palette = paletteOf([...new Set(names)]);
  const total = stats.data?.total;
  const tallies = shadow.data?.data ?? [];
  const samples = sum(tallies.map((tally) => tally.samples));

  return (
    <>
      <PageHead title="Learning" about="Where requests go, what the router has found out, and what that saves.">
        <Segments label="Period" options={Object.keys(daysOf) as Period[]} value={period} onChange={setPeriod} />
      </PageHead>
      {!!total?.requests && (
        <dl class="card figures four">
          <Figure label="Saved" value={usd(total.saving_usd)} note="against the dearest model" />
          <Figure
            label="Share saved"
            value={percent(total.saving_usd, total.saving_usd + total.cost_usd)}
            note={`${usd(total.cost_usd)} was spent`}
          />
          <Figure label="Judged samples" value={count(samples)} note="since self-teaching began" />
          <Figure
            label="Cheaper model sufficed"
            value={percent(sum(tallies.map((tally) => tally.cheap_sufficed)), samples)}
            note="of those samples"
          />
        </dl>
      )}
      <Loaded query={sensitivity.live}>
        {(data) => <Sensitivity {...sensitivity} routing={data} palette={palette} />}
      </Loaded>
      <Card title="Who answers each query type" flush>
        <Loaded query={stats}>{(data) => <Shares answers={data.answers_by_query_type} palette={palette} />}</Loaded>
      </Card>
      <Card
        title="Self-teaching"
        flush
        aside={samples > 0 && <span class="muted small">Savings are of the samples alone</span>}
      >
        <Loaded query={shadow}>{({ data }) => <SelfTeaching tallies={data} isOn={!!routing?.shadow} />}</Loaded>
      </Card>
    </>
  );
}

function Shares({ answers, palette }: { answers: Answers; palette: Palette }) {
  const types = Object.entries(answers)
    .map(([type, models]) => ({ type, parts: Object.entries(models), whole: sum(Object.values(models)) }))
    .sort((a, b) => b.whole - a.whole);
  if (types.length === 0)
    return (
      <Empty icon="overview" title="No answers in this period">
        Choose a longer one, or send a prompt from the <a href="#/playground">playground</a>.
      </Empty>
    );

  return (
    <ul class="type-shares" aria-label="Query types">
      {types.map(({ type, parts, whole }) => (
        <li key={type}>
          <div>
            <strong class="name">{words(type)}</strong>
            <p class="muted small">
              {count(whole)} {whole === 1 ? "answer" : "answers"}
            </p>
          </div>
          <Split parts={parts} palette={palette} />
        </li>
      ))}
    </ul>
  );
}
