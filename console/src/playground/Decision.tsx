import type { Classification } from "../api/types";
import { useQuery } from "../api/useQuery";
import { percent, words } from "../ui/format";
import { Card } from "../ui/layout";
import { Badge, Bar } from "../ui/marks";
import { Empty, Loaded, Notice } from "../ui/states";
import { explainBody, type Draft } from "./request";

interface Explanation {
  query_classification: Classification;
  plan: { model: string; score: number; reason: string }[];
  excluded: { model: string; reason: string }[];
}

export function Decision({ draft }: { draft: Draft }) {
  const body = draft.prompt.trim() ? JSON.stringify(explainBody(draft)) : undefined;
  const query = useQuery(body, (api, signal) => api.json<Explanation>("POST", "/v1/route/explain", { body, signal }), {
    debounceMs: 350,
  });

  return (
    <Card title="Decision" aside={<span class="muted small">Follows as you type</span>}>
      {body === undefined ? (
        <Empty icon="playground" title="Nothing to route yet">
          The prompt's type, the models in the order they would be tried, and those left out appear here.
        </Empty>
      ) : (
        <Loaded query={query}>
          {(explanation) => (
            <>
              <Classified {...explanation.query_classification} />
              <Plan {...explanation} />
            </>
          )}
        </Loaded>
      )}
    </Card>
  );
}

function Classified({ query_type, confidence, reasoning, matched_by, alternative_types }: Classification) {
  return (
    <div class="classified">
      <h3>Classification</h3>
      <div class="row">
        <strong class="grow">{words(query_type)}</strong>
        <Badge>by {matched_by}</Badge>
        <span>{percent(Math.round(100 * confidence), 100)} sure</span>
      </div>
      <Bar share={confidence} />
      <p class="muted small">
        {reasoning} {alternative_types.length > 0 && `Also possible: ${alternative_types.map(words).join(", ")}.`}
      </p>
    </div>
  );
}

function Plan({ plan, excluded }: Explanation) {
  return (
    <>
      <h3>Plan</h3>
      {plan.length === 0 && <Notice tone="warn">No model can take this request.</Notice>}
      <ol class="plan" aria-label="Plan">
        {plan.map(({ model, score, reason }, index) => (
          <li key={model}>
            <div class="row">
              <strong>{model}</strong>
              {index === 0 && <Badge tone="good">First choice</Badge>}
              <span class="numeric muted small grow">score {score.toFixed(2)}</span>
            </div>
            <p class="muted small">{reason}</p>
          </li>
        ))}
      </ol>
      {excluded.length > 0 && <h3>Excluded</h3>}
      <ul class="plan excluded" aria-label="Excluded">
        {excluded.map(({ model, reason }) => (
          <li key={model}>
            <strong>{model}</strong>
            <p class="muted small">{reason}</p>
          </li>
        ))}
      </ul>
    </>
  );
}
