import { useMemo } from "preact/hooks";
import type { Config, ModelConfig } from "../config/types";
import { Field } from "../ui/forms";
import { findInCatalog, priceText, providerOf, useCatalog, type CatalogModel } from "./catalog";
import { EditDialog, under, type FormProps } from "./EditDialog";
import { poolsOf, putModel, removeModel, same, targetsOf } from "./edits";
import { Inputs } from "./Inputs";
import { TestButton } from "./TestButton";
import { useFields, type FieldSpec } from "./useFields";
import { vendorsOf } from "./vendors";

function specsFor(config: Config, id: string, known?: Partial<CatalogModel>): FieldSpec[] {
  const number = (path: string, label: string, placeholder: string | number = "Unknown", hint?: string): FieldSpec => ({
    path,
    label,
    hint,
    type: "number",
    placeholder: String(placeholder),
  });
  const perMillion = "USD for a million tokens. Empty follows the catalog.";
  return [
    { path: "provider", label: "Provider", required: true, options: Object.keys(config.providers) },
    { path: "model", label: "Name at the provider", required: true, hint: "On Azure, the deployment's name." },
    { path: "id", label: "Id", required: true, hint: "What requests and keys call it. Keys do not follow a new id." },
    number("input_price", "Input price", known?.prices?.input, perMillion),
    number("output_price", "Output price", known?.prices?.output),
    { path: "pool", label: "Pool", suggestions: poolsOf(config), placeholder: "None" },
    {
      path: "fallback",
      label: "Fallback",
      options: targetsOf(config).filter((other) => other !== id),
      placeholder: "None",
    },
    { path: "specialties", label: "Specialties", type: "list", placeholder: "coding, math" },
    { path: "catalog_model", label: "Name in the catalog", hint: "If the provider's name is an alias." },
    number("priority", "Priority", 5, "Higher is preferred."),
    number("quality", "Quality", known?.quality ?? "By its price", "From 0 to 1."),
    number("context_window", "Context window", known?.context_window),
    { path: "kind", label: "Kind", options: ["chat", "embedding", "image"] },
    number("limits.requests_per_minute", "Requests a minute", "No limit"),
    number("limits.tokens_per_minute", "Tokens a minute", "No limit"),
    { path: "rules.refused_fields", label: "Refused fields", type: "list", hint: "Replaces the catalog's list." },
    { path: "description", label: "Description" },
    { path: "parameters", label: "Default parameters", type: "json", placeholder: '{"temperature": 0.2}' },
  ];
}

export function ModelForm(props: FormProps) {
  const { config, name: old } = props;
  const catalog = useCatalog();
  const index = old === undefined ? config.models.length : config.models.findIndex(({ id }) => id === old);
  const original: ModelConfig = config.models[index] ?? {
    id: "",
    provider: Object.keys(config.providers).at(-1) ?? "",
    model: "",
  };
  const fields = useFields(original, (typed) => {
    const named = { provider: typed("provider"), model: typed("model"), catalog_model: typed("catalog_model") };
    return specsFor(config, typed("id"), findInCatalog(catalog, config, named));
  });
  const model = fields.entry;
  const provider = providerOf(config, model.provider);

  function pick(name: string) {
    const id = targetsOf(config).some((other) => same(other, name)) ? `${model.provider}/${name}` : name;
    const hasOwnId = old !== undefined || !["", model.model, `${model.provider}/${model.model}`].includes(model.id);
    // A deployment is often renamed after this, and still has these prices.
    fields.set({ model: name, catalog_model: provider?.kind === "azure_openai" ? name : "", ...(!hasOwnId && { id }) });
  }

  return (
    <EditDialog
      {...props}
      noun="model"
      edited={putModel(config, old, model)}
      ownFaults={fields.faults}
      paths={fields.specs.map(({ path }) => path)}
      locate={under(`models[${index}]`)}
      remove={(gone) => removeModel(config, gone)}
    >
      {(faults) => (
        <>
          <div class="inputs">
            <Inputs fields={fields} faults={faults} to="model" />
            <CatalogPicker
              catalog={catalog}
              first={provider ? vendorsOf(provider).join() : ""}
              value={model.catalog_model ?? model.model}
              onPick={pick}
            />
          </div>
          <Inputs fields={fields} faults={faults} from="model" to="specialties" />
          <details>
            <summary>Ranking, limits and parameters</summary>
            <Inputs fields={fields} faults={faults} from="specialties" />
          </details>
          <TestButton label="Test model" provider={model.model ? provider : undefined} model={model} />
        </>
      )}
    </EditDialog>
  );
}

interface PickerProps {
  catalog: CatalogModel[];
  /** The vendors to list first, with commas. */
  first: string;
  value: string;
  onPick: (model: string) => void;
}

function CatalogPicker({ catalog, first, value, onPick }: PickerProps) {
  // An imported catalog has thousands of entries, which must not be drawn again at each keystroke.
  const groups = useMemo(
    () =>
      [...new Set([...first.split(","), ...catalog.map(({ vendor }) => vendor)])].flatMap((vendor) => {
        const models = catalog.filter((entry) => entry.vendor === vendor);
        return models.length === 0 ? (
          []
        ) : (
          <optgroup key={vendor} label={vendor}>
            {models.map(({ model, prices }) => (
              <option key={model} value={model}>
                {model} · {priceText(prices?.input, prices?.output)}
              </option>
            ))}
          </optgroup>
        );
      }),
    [catalog, first],
  );

  return (
    <Field label="From the catalog">
      <select
        value={catalog.some(({ model }) => model === value) ? value : ""}
        onChange={(event) => onPick(event.currentTarget.value)}
      >
        <option value="">Pick one, or type its name below</option>
        {groups}
      </select>
    </Field>
  );
}
