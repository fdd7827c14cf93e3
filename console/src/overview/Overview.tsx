import { useMemo, useState } from "preact/hooks";
import { withQuery } from "../api/client";
import { useQuery } from "../api/useQuery";
import { count, duration, percent, usd } from "../ui/format";
import { Segments, Select } from "../ui/forms";
import { Card, Figure, PageHead } from "../ui/layout";
import { Empty, Loaded } from "../ui/states";
import { Breakdown } from "./Breakdown";
import { Chart } from "./Chart";
import { charts } from "./charts";
import { FirstSteps } from "./FirstSteps";
import { stepsOf, type Report } from "./report";

const hoursOf = { "1 hour": 1, "24 hours": 24, "7 days": 7 * 24, "30 days": 30 * 24 };
type Period = keyof typeof hoursOf;

function useReport(period: Period | undefined, filter: Record<string, string> = {}) {
  return useQuery(
    period && withQuery(period, filter),
    (api, signal) => {
      // A minute short, so that the time in transit does not tip a week into steps of a day.
      const from = new Date(Date.now() - (60 * hoursOf[period ?? "1 hour"] - 1) * 60_000).toISOString();
      return api.json<Report>("GET", withQuery("/v1/admin/stats", { from, ...filter }), { signal });
    },
    { pollMs: 15_000 },
  );
}

export function Overview() {
  const [period, setPeriod] = useState<Period>("1 hour");
  const [model, setModel] = useState("");
  const [type, setType] = useState("");
  const report = useReport(period, { model, query_type: type });
  // The filters keep offering everything while one of them narrows the report.
  const whole = useReport(model || type ? period : undefined).data ?? report.data;
  const choices = (chosen: string, groups = {}) => [...new Set([...Object.keys(groups), chosen])].filter(Boolean);

  return (
    <>
      <PageHead title="Overview" about="What the router carried, what it cost and what it saved.">
        <Select label="Model" unset="All" options={choices(model, whole?.by_model)} value={model} onChange={setModel} />
        <Select
          label="Query type"
          unset="All"
          options={choices(type, whole?.by_query_type)}
          value={type}
          onChange={setType}
        />
        <Segments label="Period" options={Object.keys(hoursOf) as Period[]} value={period} onChange={setPeriod} />
      </PageHead>
      <FirstSteps />
      <Loaded query={report}>
        {(data) =>
          Object.keys(data.by_time).length > 0 ? (
            <Usage report={data} />
          ) : (
            <div class="card">
              <Empty icon="overview" title="No traffic in this period">
                Choose a longer one, or send a prompt from the <a href="#/playground">playground</a>.
              </Empty>
            </div>
          )
        }
      </Loaded>
    </>
  );
}

function Usage({ report }: { report: Report }) {
  const steps = useMemo(() => stepsOf(report), [report]);
  const { requests, errors, cost_usd, saving_usd, latency_ms, fallbacks, cache_hits } = report.total;
  const step =
    report.step_seconds < 3600 ? `${report.step_seconds / 60} minutes` : report.step_seconds < 86_400 ? "hour" : "day";

  return (
    <>
      <dl class="card figures">
        <Figure label="Requests" value={count(requests)} note={`${count(errors)} failed`} />
        <Figure label="Spend" value={usd(cost_usd)} note={`${usd(cost_usd / (requests || 1))} a request`} />
        <Figure label="Saving" value={usd(saving_usd)} note="against the dearest model" />
        <Figure
          label="Median latency"
          value={duration(latency_ms.p50)}
          note={`95% within ${duration(latency_ms.p95)}`}
        />
        <Figure
          label="Fallbacks"
          value={percent(fallbacks, requests)}
          note={`${count(fallbacks)} of ${count(requests)}`}
        />
        <Figure
          label="Cache hits"
          value={percent(cache_hits, requests)}
          note={`${count(cache_hits)} of ${count(requests)}`}
        />
      </dl>
      <div class="halves">
        {charts.map((spec) => (
          <Card key={spec.title} title={spec.title} aside={<span class="muted small">per {step}</span>}>
            <Chart spec={spec} steps={steps} />
          </Card>
        ))}
      </div>
      <Breakdown by="Model" groups={report.by_model} />
      <Breakdown by="Query type" groups={report.by_query_type} />
    </>
  );
}
