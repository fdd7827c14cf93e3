import { useState } from "preact/hooks";
import { strategies, type RouteConfig } from "../config/types";
import { Chosen } from "./Chosen";
import { EditDialog, taken, under, type FormProps } from "./EditDialog";
import { putRoute, removeRoute, targetsOf } from "./edits";
import { Inputs } from "./Inputs";
import { useFields, type FieldSpec } from "./useFields";

const specs: FieldSpec[] = [
  { path: "name", label: "Name", required: true, hint: "What an app sends as its model. A * stands for any text." },
  { path: "options.strategy", label: "Strategy", options: strategies },
  {
    path: "options.cost_sensitivity",
    label: "Cost sensitivity",
    type: "number",
    placeholder: "Default",
    hint: "0 takes the best model, and 1 the cheapest.",
  },
  {
    path: "options.max_cost_usd",
    label: "Max cost (USD)",
    type: "number",
    placeholder: "No limit",
    hint: "For one request.",
  },
  { path: "options.local_only", label: "Local models only", type: "boolean" },
  { path: "parameters", label: "Default parameters", type: "json", placeholder: '{"temperature": 0.2}' },
];

export function RouteForm(props: FormProps) {
  const { config, name: old } = props;
  const original: RouteConfig = (old === undefined ? undefined : config.routes[old]) ?? {};
  const fields = useFields({ ...original, name: old ?? "" }, () => specs);
  const [models, setModels] = useState(original.models ?? []);
  const { name, ...route } = fields.entry;

  return (
    <EditDialog
      {...props}
      noun="route"
      edited={putRoute(config, old, name, { ...route, models: models.length > 0 ? models : undefined })}
      ownFaults={[...fields.faults, ...taken(name, old, Object.keys(config.routes))]}
      paths={["models", ...specs.map(({ path }) => path)]}
      locate={under(`routes.${name}`)}
      remove={(gone) => removeRoute(config, gone)}
    >
      {(faults) => (
        <>
          <Inputs fields={fields} faults={faults} to="options.strategy" />
          <Chosen
            label="Models and pools"
            hint={
              models.length > 0 ? "Ties go to the earlier one." : "With none added, the route chooses among all models."
            }
            chosen={models}
            offered={targetsOf(config)}
            faults={faults}
            onChange={setModels}
          />
          <Inputs fields={fields} faults={faults} from="options.strategy" />
        </>
      )}
    </EditDialog>
  );
}
