import type { Classification } from "../api/types";
import { useQuery } from "../api/useQuery";
import { percent, words } from "../ui/format";
import { Card } from "../ui/layout";
import { Badge, Bar } from "../ui/marks";
import { Empty, Loaded, Notice } from "../ui/states";
import { routeBody, type ChatRequest } from "./request";

interface Explanation {
  query_classification: Classification;
  plan: { model: string; score: number; reason: string; pool?: string; adjustments: string[] }[];
  excluded: { model: string; reason: string }[];
}

export function Decision({ title, request }: { title: string; request?: ChatRequest }) {
  const body = request && JSON.stringify(routeBody(request));
  const query = useQuery(body, (api, signal) => api.json<Explanation>("POST", "/v1/route/explain", { body, signal }), {
    debounceMs: 350,
  });

  return (
    <Card title={title} aside={<span class="muted small">Follows as you type</span>}>
      {body === undefined ? (
        <Empty icon="playground" title="Nothing to route yet">
          The prompt's type, the models in the order they would be tried, and those left out appear here.
        </Empty>
      ) : (
        <Loaded query={query}>
          {(explanation) => (
            <>
              <Classified {...explanation.query_classification} />
              <Difficulty {...explanation.query_classification} />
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

function Difficulty({ difficulty, complexity }: Classification) {
  const share = difficulty ?? complexity;
  return (
    <div class="classified">
      <div class="row">
        <h3 class="grow">{difficulty === undefined ? "Complexity" : "Difficulty"}</h3>
        <span>{percent(Math.round(100 * share), 100)}</span>
      </div>
      <Bar share={share} tone="info" />
      <p class="muted small">
        {difficulty === undefined
          ? "Difficulty is estimated only when the strategy balanced chooses the model."
          : "How likely a weaker model is to fail this conversation."}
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
        {plan.map(({ model, score, reason, pool, adjustments }, index) => (
          <li key={model}>
            <div class="row">
              <strong>{model}</strong>
              {pool && <Badge tone="info">Pool {pool}</Badge>}
              {index === 0 && !pool && <Badge tone="good">First choice</Badge>}
              <span class="numeric muted small grow">score {score.toFixed(2)}</span>
            </div>
            <p class="muted small">{reason}</p>
            {adjustments.map((adjustment) => (
              <p key={adjustment} class="small">
                <Badge tone="warn">Adjusted</Badge> {adjustment}
              </p>
            ))}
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
