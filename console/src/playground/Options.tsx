import type { ListedModel, Listing } from "../api/types";
import { useGet } from "../api/useQuery";
import { Field, Select } from "../ui/forms";
import type { Draft } from "./request";

const strategies = ["priority", "weighted", "cheapest", "fastest", "local_first", "semantic", "learned", "balanced"];
const cacheModes = ["off", "cache_first", "network_first", "stale_while_revalidate", "cache_only"];

export function Options({ draft, onChange }: { draft: Draft; onChange: (draft: Draft) => void }) {
  const listed = useGet<Listing<ListedModel>>("/v1/models").data?.data ?? [];
  const models = listed.filter(({ id, kind }) => kind === "chat" && id !== "auto").map(({ id }) => id);
  const set = (name: "model" | "strategy" | "cache" | "maxCost") => (value: string) =>
    onChange({ ...draft, [name]: value });

  return (
    <div class="fields">
      <Select label="Model" unset="auto" options={models} value={draft.model} onChange={set("model")} />
      <Select label="Strategy" unset="Default" options={strategies} value={draft.strategy} onChange={set("strategy")} />
      <Select label="Cache" unset="Default" options={cacheModes} value={draft.cache} onChange={set("cache")} />
      <Field label="Max cost (USD)">
        <input
          type="number"
          min="0"
          step="any"
          placeholder="No limit"
          value={draft.maxCost}
          onInput={(event) => set("maxCost")(event.currentTarget.value)}
        />
      </Field>
    </div>
  );
}
