import type { Listing } from "../api/types";
import { useGet } from "../api/useQuery";
import { moment } from "../ui/format";
import { Badge } from "../ui/marks";
import { Loaded } from "../ui/states";
import { putModel } from "./edits";
import { List, type ListProps } from "./List";

interface Rule {
  model: string;
  parameter: string;
  value?: string;
  seen_at: string;
  refused_fields: string[];
}

export function RuleList({ config, stage }: ListProps) {
  const rules = useGet<Listing<Rule>>("/v1/admin/suggested-rules", 10_000);

  function action({ model: id, parameter, refused_fields }: Rule) {
    const model = config.models.find((candidate) => candidate.id === id);
    if (!model) return <span class="muted">The model is gone</span>;
    // A model's own list replaces the catalog's, so it starts from what is in force.
    const refused = model.rules?.refused_fields ?? refused_fields;
    if (refused.includes(parameter)) return <Badge tone="good">Adopted</Badge>;
    const adopted = { ...model, rules: { ...model.rules, refused_fields: [...refused, parameter] } };
    return (
      <button aria-label={`Adopt ${parameter} for ${id}`} onClick={() => stage(putModel(config, id, adopted))}>
        Adopt
      </button>
    );
  }

  return (
    <Loaded query={rules}>
      {({ data }) => (
        <List
          rows={[...new Map(data.map((rule) => [`${rule.model} ${rule.parameter}`, rule])).values()]}
          id={({ model, parameter }) => `${model} ${parameter}`}
          empty={{
            title: "No suggested rules",
            help: "When a model refuses a parameter and then answers without it, that shows here for a week. Adopting the rule spares every key the failed call.",
          }}
          columns={[
            { title: "Model", cell: ({ model }) => <strong>{model}</strong> },
            {
              title: "Rule",
              cell: ({ parameter, value }) => (
                <>
                  Leave out <code>{parameter}</code>
                  {value && (
                    <p class="muted small">Only the value {value} was refused. The rule leaves out every value.</p>
                  )}
                </>
              ),
            },
            { title: "Last refused", cell: ({ seen_at }) => moment(seen_at) },
            { title: "Actions", numeric: true, cell: action },
          ]}
        />
      )}
    </Loaded>
  );
}
