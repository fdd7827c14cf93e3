import { count, moment, percent, usd } from "../ui/format";
import { Badge } from "../ui/marks";
import { Split, type Palette } from "../ui/Split";

interface CostSplit {
  cost_sensitivity: number;
  cost_usd: number;
  models: { model: string; requests: number; cost_usd?: number }[];
}

export interface CostPreview {
  requests: number;
  skipped: number;
  since?: string;
  current: CostSplit;
  proposed: CostSplit;
}

export function Preview({ requests, skipped, since, current, proposed, palette }: CostPreview & { palette: Palette }) {
  const unpriced = new Set(
    [...current.models, ...proposed.models].flatMap(({ model, cost_usd }) => (cost_usd == null ? [model] : [])),
  );
  const more = proposed.cost_usd - current.cost_usd;
  const side = (title: string, { cost_sensitivity, cost_usd, models }: CostSplit) => (
    <div class="preview-side stack" role="group" aria-label={title}>
      <h3>
        {title}, at {cost_sensitivity.toFixed(2)}
      </h3>
      <p class="row">
        <strong class="preview-cost">{usd(cost_usd)}</strong>
        {cost_usd !== current.cost_usd && (
          <Badge tone={more < 0 ? "good" : "warn"}>
            {current.cost_usd > 0 ? percent(Math.abs(more), current.cost_usd) : usd(more)} {more < 0 ? "less" : "more"}
          </Badge>
        )}
      </p>
      <p class="muted small">{usd((1000 * cost_usd) / requests)} for 1,000 such requests</p>
      <Split
        palette={palette}
        parts={[...models].sort((a, b) => a.model.localeCompare(b.model)).map((one) => [one.model, one.requests])}
      />
    </div>
  );

  return (
    <>
      <div class="halves" aria-live="polite">
        {side("As saved", current)}
        {side("With the slider", proposed)}
      </div>
      <p class="muted small">
        {count(requests)} recent {requests === 1 ? "request" : "requests"}
        {since && ` since ${moment(since)}`}, planned again with today’s models and scores, and with answers as long as
        they were. Requests that name a model or set their own sensitivity do not move, and are not counted.
        {skipped > 0 && ` ${count(skipped)} more could not be replayed.`}
        {unpriced.size > 0 && ` The costs leave out ${[...unpriced].join(", ")}, for want of a price.`}
      </p>
    </>
  );
}
