import { useState } from "preact/hooks";
import { withQuery } from "../api/client";
import { useGet } from "../api/useQuery";
import { count, usd } from "../ui/format";
import { Field, Form, Segments } from "../ui/forms";
import { Card, Figure, PageHead } from "../ui/layout";
import { paletteOf } from "../ui/Split";
import { Empty, Loaded, Notice } from "../ui/states";
import { Budgets } from "./Budgets";
import { CsvButton } from "./CsvButton";
import { DayChart } from "./DayChart";
import { Ranking } from "./Ranking";
import { daysOf, firstDayOf, modelsOf, periods, spendPath, total } from "./report";
import type { Period, Scope, SpendLine, SpendPage } from "./report";

type Subject = Pick<SpendLine, "key" | "key_name" | "user">;

export function Spend() {
  const [period, setPeriod] = useState<Period>("30 days");
  const [only, setOnly] = useState<Subject>();
  const scope = { from: firstDayOf(period), key: only?.key, user: only?.user ?? undefined };
  const path = withQuery(spendPath, { ...scope, group_by: "day,model" });
  const report = useGet<SpendPage>(path);

  return (
    <>
      <PageHead title="Spend" about="Who spent what, and how long each budget will last.">
        <Form onSubmit={(text) => setOnly(text("user") ? { user: text("user") } : undefined)}>
          <Field label="Find a user">
            <input name="user" type="search" placeholder="Their id, then Enter" autocomplete="off" />
          </Field>
        </Form>
        <Segments label="Period" options={periods} value={period} onChange={setPeriod} />
      </PageHead>
      {only && (
        <Notice tone="info">
          <span>
            Only{" "}
            {only.user !== null && (
              <>
                the user <bdi>{only.user}</bdi>
                {only.key && " of "}
              </>
            )}
            {only.key && (
              <>
                the key <bdi>{only.key_name}</bdi>
              </>
            )}
            .
          </span>
          <button onClick={() => setOnly(undefined)}>Show all</button>
        </Notice>
      )}
      <Loaded query={report}>
        {(data) =>
          data.data.length > 0 ? (
            <Charts key={path} report={data} scope={scope} onNarrow={setOnly} />
          ) : (
            <div class="card">
              <Empty icon="spend" title="Nothing was spent in this period">
                {only ? (
                  "Choose a longer one, or show all. A user’s id must match exactly."
                ) : (
                  <>
                    Choose a longer one, or send a prompt from the <a href="#/playground">playground</a>.
                  </>
                )}
              </Empty>
            </div>
          )
        }
      </Loaded>
      <Budgets />
    </>
  );
}

function Charts({ report, scope, onNarrow }: { report: SpendPage; scope: Scope; onNarrow: (to: SpendLine) => void }) {
  const { data, cost_usd } = report;
  const models = modelsOf(data);
  const palette = paletteOf(models);
  const days = daysOf(report).length;
  const requests = total(data, (line) => line.requests);
  const [input, output] = [total(data, (line) => line.input_tokens), total(data, (line) => line.output_tokens)];
  const link = (line: SpendLine, name?: string) => (
    <button class="link name" title="Show only this one" onClick={() => onNarrow(line)}>
      <bdi>{name}</bdi>
    </button>
  );

  return (
    <>
      <dl class="card figures four">
        <Figure label="Spend" value={usd(cost_usd)} note="on all calls" />
        <Figure
          label="A day"
          value={usd(cost_usd / days)}
          note={`over ${count(days)} ${days === 1 ? "day" : "days"}`}
        />
        <Figure label="Requests" value={count(requests)} note={`${usd(cost_usd / (requests || 1))} each`} />
        <Figure label="Tokens" value={count(input + output)} note={`${count(output)} of them output`} />
      </dl>
      <Card
        title="By day"
        aside={
          <>
            <span class="muted small">in UTC</span>
            <CsvButton by="day" scope={scope} />
          </>
        }
      >
        {cost_usd > 0 ? (
          <DayChart report={report} models={models} palette={palette} />
        ) : (
          <p class="muted">
            These requests cost nothing. Their <a href="#/models">models</a> are free, or have no price.
          </p>
        )}
      </Card>
      <div class="spend-rankings">
        <Ranking
          by="model"
          scope={scope}
          // The router counts requests that nothing answered under "none".
          label={({ model }) => (model === "none" ? <span class="muted">No model</span> : model)}
          colour={({ model = "" }) => palette(model)}
        />
        <Ranking by="key" scope={scope} label={(line) => link(line, line.key_name)} />
        <Ranking
          by="user"
          scope={scope}
          label={(line) => (
            <>
              {line.user === null ? "No user named" : link(line, line.user)}{" "}
              <bdi class="muted small">{line.key_name}</bdi>
            </>
          )}
          colour={({ user }) => (user === null ? "plain" : "good")}
        />
      </div>
    </>
  );
}
