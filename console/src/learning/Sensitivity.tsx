import { withQuery } from "../api/client";
import { useQuery } from "../api/useQuery";
import { Card } from "../ui/layout";
import type { Palette } from "../ui/Split";
import { Empty, Loaded, Notice, Problem } from "../ui/states";
import { Preview, type CostPreview } from "./Preview";
import type { Routing, useSensitivity } from "./useSensitivity";

const sensitive = ["balanced", "learned", "weighted"];

type Props = ReturnType<typeof useSensitivity> & { routing: Routing; palette: Palette };

export function Sensitivity({ routing, palette, draft, saving, save, move }: Props) {
  const saved = routing.cost_sensitivity;
  const value = draft.value ?? saved;
  const path = withQuery("/v1/admin/cost-preview", { cost_sensitivity: String(value) });
  const preview = useQuery(`${saved} ${path}`, (api, signal) => api.json<CostPreview>("GET", path, { signal }), {
    debounceMs: 150,
  });

  return (
    <Card
      title="Cost sensitivity"
      aside={
        <>
          <button disabled={value === saved} onClick={() => move()}>
            Undo
          </button>
          <button class="primary" disabled={value === saved} aria-busy={saving.busy} onClick={() => save(saved, value)}>
            Save
          </button>
        </>
      }
    >
      <div class="sensitivity">
        <span class="muted small">Best model</span>
        <strong>{value.toFixed(2)}</strong>
        <span class="muted small">Cheapest model</span>
        <input
          type="range"
          aria-label="Cost sensitivity"
          min={0}
          max={1}
          step={0.01}
          value={value}
          onInput={(event) => move(event.currentTarget.valueAsNumber)}
        />
      </div>
      <Problem error={saving.error} />
      {draft.outcome === "saved" && <Notice tone="good">Saved. New requests follow it on every instance.</Notice>}
      {draft.outcome === "conflict" && (
        <Notice tone="warn">
          Nothing was saved: someone else has set it to {saved} meanwhile. Save again to replace theirs.
        </Notice>
      )}
      {!sensitive.includes(routing.strategy) && (
        <Notice tone="info">
          <span>
            The strategy is <code>{routing.strategy}</code>, which ignores this setting. Set{" "}
            <code>routing.strategy</code> to <code>balanced</code> in the <a href="#/configuration">configuration</a> to
            choose by difficulty and cost.
          </span>
        </Notice>
      )}
      <Loaded query={preview}>
        {(data) =>
          data.requests > 0 ? (
            <Preview {...data} palette={palette} />
          ) : (
            <Empty icon="learning" title="No requests to replay yet">
              Send some to <code>auto</code> from the <a href="#/playground">playground</a>. Moving the slider then
              shows what they would have cost.
            </Empty>
          )
        }
      </Loaded>
    </Card>
  );
}
