import { useState } from "preact/hooks";
import type { Entry, ModelConfig } from "../config/types";
import { Chosen } from "./Chosen";
import { EditDialog, taken, type FormProps } from "./EditDialog";
import { membersOf, poolsOf, putPool, removePool, same } from "./edits";
import { Input, Inputs } from "./Inputs";
import { useFields, type FieldSpec } from "./useFields";

// An id may hold dots, so a member's fields are kept under its place among the models.
const specsOf = (index: number): FieldSpec[] => [
  { path: `${index}.priority`, label: "Priority", type: "number", placeholder: "5" },
  { path: `${index}.weight`, label: "Weight", type: "number", placeholder: "1" },
];

export function PoolForm(props: FormProps) {
  const { config, name: old } = props;
  const [ids, setIds] = useState(membersOf(config, old).map(({ id }) => id));
  const indexOf = (id: string) => config.models.findIndex((model) => model.id === id);
  const original: Entry & { name: string } = { ...Object.fromEntries(config.models.entries()), name: old ?? "" };
  const fields = useFields(original, () => [
    { path: "name", label: "Name", required: true, hint: "It works wherever a model's id does." },
    ...ids.map(indexOf).flatMap(specsOf),
  ]);
  const { name } = fields.entry;
  const members = ids.map((id) => fields.entry[indexOf(id)] as ModelConfig);
  const noMembers = ids.length === 0 ? [{ path: "models", problem: "are missing. Add at least one." }] : [];

  function locate(path: string) {
    const [, index, field] = /^models\[(\d+)\]\.(pool|priority|weight)$/.exec(path) ?? [];
    if (!ids.map(indexOf).includes(Number(index))) return undefined;
    return field === "pool" ? "name" : `${index ?? ""}.${field ?? ""}`;
  }

  return (
    <EditDialog
      {...props}
      noun="pool"
      edited={putPool(config, old, name, members)}
      ownFaults={[...fields.faults, ...taken(name, old, poolsOf(config)), ...noMembers]}
      paths={["models", ...fields.specs.map(({ path }) => path)]}
      locate={locate}
      remove={(gone) => removePool(config, gone)}
    >
      {(faults) => (
        <>
          <Inputs fields={{ ...fields, specs: fields.specs.slice(0, 1) }} faults={faults} />
          <Chosen
            label="Members"
            hint="Traffic goes to the highest priority that has room, and within it by weight."
            chosen={ids}
            offered={config.models.filter(({ pool }) => !pool || same(pool, old)).map(({ id }) => id)}
            faults={faults}
            onChange={setIds}
          >
            {(id) => (
              <div class="member" role="group" aria-label={id}>
                {specsOf(indexOf(id)).map((spec) => (
                  <Input
                    key={spec.path}
                    spec={spec}
                    text={fields.textOf(spec)}
                    faults={faults}
                    onInput={(text) => fields.set({ [spec.path]: text })}
                  />
                ))}
              </div>
            )}
          </Chosen>
        </>
      )}
    </EditDialog>
  );
}
