import { count, percent, usd, words } from "../ui/format";
import { Bar } from "../ui/marks";
import { Empty } from "../ui/states";
import { Table, type Column } from "../ui/Table";

export interface Tally {
  query_type: string;
  samples: number;
  cheap_sufficed: number;
  saved_usd: number;
  could_save_usd: number;
  cost_usd: number;
}

const fewSamples = 30;

const columns: Column<Tally>[] = [
  { title: "Query type", cell: (row) => <strong class="name">{words(row.query_type)}</strong> },
  {
    title: "The cheaper model sufficed",
    cell: ({ cheap_sufficed, samples }) => (
      <div class="usage">
        <span>
          {percent(cheap_sufficed, samples)}{" "}
          {samples < fewSamples && <span class="muted">· too few samples to rely on</span>}
        </span>
        <Bar share={cheap_sufficed / samples} tone={samples < fewSamples ? "plain" : "good"} />
      </div>
    ),
  },
  { title: "Samples", numeric: true, cell: (row) => count(row.samples) },
  { title: "Saved", numeric: true, cell: (row) => usd(row.saved_usd) },
  { title: "Could save", numeric: true, cell: (row) => usd(row.could_save_usd) },
  { title: "Its own cost", numeric: true, cell: (row) => usd(row.cost_usd) },
];

export function SelfTeaching({ tallies, isOn }: { tallies: Tally[]; isOn: boolean }) {
  if (tallies.length > 0)
    return (
      <Table rows={[...tallies].sort((a, b) => b.samples - a.samples)} id={(row) => row.query_type} columns={columns} />
    );
  return isOn ? (
    <Empty icon="learning" title="No samples yet">
      A share of the requests to <code>auto</code> is answered twice and judged. The findings appear here.
    </Empty>
  ) : (
    <Empty icon="learning" title="Self-teaching is off">
      It has a second model answer a few requests, and learns where the cheaper one suffices. Turn it on with{" "}
      <code>routing.shadow</code> in the <a href="#/configuration">configuration</a>: a <code>sample_rate</code>, a{" "}
      <code>budget</code> and an <code>evaluator</code>.
    </Empty>
  );
}
