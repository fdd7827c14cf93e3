import { useState } from "preact/hooks";
import type { ProviderConfig } from "../config/types";
import { Select } from "../ui/forms";
import { EditDialog, taken, under, type FormProps } from "./EditDialog";
import { putProvider, removeProvider } from "./edits";
import { Inputs } from "./Inputs";
import { TestButton } from "./TestButton";
import { useFields, type FieldSpec } from "./useFields";
import { kinds, vendors } from "./vendors";

const byKind: Record<string, FieldSpec[]> = {
  azure_openai: [{ path: "api_version", label: "API version", placeholder: "Default" }],
  bedrock: [{ path: "region", label: "Region", placeholder: "us-east-1" }],
  vertex: [
    { path: "project", label: "Project" },
    { path: "location", label: "Location", placeholder: "global" },
    {
      path: "credentials_env",
      label: "Credentials setting",
      hint: "Ends in _CREDENTIALS, and holds a service account's JSON.",
    },
  ],
};

const specsFor = (typed: (path: string) => string): FieldSpec[] => [
  { path: "name", label: "Name", required: true },
  { path: "kind", label: "Kind", required: true, options: kinds, hint: "Any compatible server is openai." },
  {
    path: "base_url",
    label: "Address",
    placeholder: typed("kind") === "azure_openai" ? "The resource's endpoint" : "The vendor's own",
  },
  {
    path: "api_key_env",
    label: "Key setting",
    hint: "The name of the router's environment variable that holds the key, and never the key. It ends in _API_KEY.",
  },
  // A field of another kind stays in view while it has a value, so that it can be cleared.
  ...Object.entries(byKind).flatMap(([kind, specs]) =>
    specs.filter(({ path }) => kind === typed("kind") || typed(path)),
  ),
  { path: "local", label: "Local", type: "boolean", hint: "Private requests may go to it." },
  { path: "forward_headers", label: "Headers to pass on", type: "list", placeholder: "x-trace-id, x-team" },
  {
    path: "headers",
    label: "Fixed headers",
    type: "json",
    placeholder: '{"x-title": "My app"}',
    hint: "They are not secret.",
  },
];

export function ProviderForm(props: FormProps) {
  const { config, name: old } = props;
  const original: ProviderConfig = (old === undefined ? undefined : config.providers[old]) ?? { kind: "openai" };
  const fields = useFields({ ...original, name: old ?? "" }, specsFor);
  const { name, ...provider } = fields.entry;
  const [vendor, setVendor] = useState("");

  function startFrom(label: string) {
    const { name = "", kind = "openai", base_url = "", api_key_env = "" } = vendors[label] ?? {};
    setVendor(label);
    fields.set({ name, kind, base_url, api_key_env });
  }

  return (
    <EditDialog
      {...props}
      noun="provider"
      edited={putProvider(config, old, name, provider)}
      ownFaults={[...fields.faults, ...taken(name, old, Object.keys(config.providers))]}
      paths={fields.specs.map(({ path }) => path)}
      locate={under(`providers.${name}`)}
      remove={(gone) => removeProvider(config, gone)}
    >
      {(faults) => (
        <>
          {old === undefined && (
            <Select
              label="Start from"
              unset="Another server"
              options={Object.keys(vendors)}
              value={vendor}
              onChange={startFrom}
            />
          )}
          <Inputs fields={fields} faults={faults} to="local" />
          <details>
            <summary>Privacy and headers</summary>
            <Inputs fields={fields} faults={faults} from="local" />
          </details>
          <TestButton label="Test provider" provider={provider} />
        </>
      )}
    </EditDialog>
  );
}
