import type { ComponentChildren } from "preact";
import { withQuery } from "../api/client";
import { useGet } from "../api/useQuery";
import { count, percent, usd } from "../ui/format";
import { Card } from "../ui/layout";
import { Pager, usePages } from "../ui/Pager";
import { Loaded } from "../ui/states";
import { CsvButton } from "./CsvButton";
import { spendPath, type Scope, type SpendLine, type SpendPage } from "./report";

interface Props {
  by: "model" | "key" | "user";
  scope: Scope;
  label: (line: SpendLine) => ComponentChildren;
  colour?: (line: SpendLine) => string;
}

/** Bars, the dearest first. They are scaled to the page, since one user of thousands has no visible share. */
export function Ranking({ by, scope, label, colour }: Props) {
  const pages = usePages();
  const report = useGet<SpendPage>(withQuery(spendPath, { ...scope, group_by: by, limit: "8", cursor: pages.cursor }));

  return (
    <Card title={`By ${by}`} flush aside={<CsvButton by={by} scope={scope} />}>
      <Loaded query={report}>
        {({ data, cost_usd, next_cursor }) => (
          <div>
            <ol class="spend-ranking card-body" aria-label={`Spend by ${by}`}>
              {data.map((line) => (
                <li key={JSON.stringify([line.key, line.user, line.model])}>
                  <span class="name">{label(line)}</span>
                  <strong class="numeric">{usd(line.cost_usd)}</strong>
                  <span class={`bar ${colour?.(line) ?? "good"}`} aria-hidden="true">
                    <span style={{ width: `${(100 * line.cost_usd) / (data[0]?.cost_usd || 1)}%` }} />
                  </span>
                  <span class="muted small">
                    {count(line.requests)} {line.requests === 1 ? "request" : "requests"}
                  </span>
                  <span class="muted small numeric">{percent(line.cost_usd, cost_usd)}</span>
                </li>
              ))}
            </ol>
            <Pager pages={pages} next={next_cursor} />
          </div>
        )}
      </Loaded>
    </Card>
  );
}
