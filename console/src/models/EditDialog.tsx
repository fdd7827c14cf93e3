import type { ComponentChildren } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Client } from "../api/client";
import type { Fault } from "../api/types";
import { useAction } from "../api/useAction";
import { writeJson } from "../config/json";
import type { Config } from "../config/types";
import { validate } from "../config/useConfig";
import { Dialog } from "../ui/Dialog";
import { Problem } from "../ui/states";
import { isWithin } from "./useFields";

export interface FormProps {
  config: Config;
  /** Of the entry to edit. Without one, the form adds an entry. */
  name?: string;
  onApply: (config: Config) => void;
  onClose: () => void;
}

interface Props extends FormProps {
  noun: string;
  /** The configuration with the form's entry in it. */
  edited: Config;
  /** What the form has found by itself. */
  ownFaults: Fault[];
  /** The paths of the form's fields. */
  paths: string[];
  /** Turns a path in the configuration into one in the form, if it lies within the entry. */
  locate: (path: string) => string | undefined;
  remove: (name: string) => Config;
  children: (faults: Fault[]) => ComponentChildren;
}

/** For an entry at `place`. A fault of the entry itself is one of its name. */
export const under = (place: string) => (path: string) =>
  isWithin(path, place) ? path.slice(place.length + 1) || "name" : undefined;

/** Has the router check the entry, shows its faults at their fields, and then adds it to the unsaved edit. */
export function EditDialog({
  noun,
  name,
  config,
  edited,
  ownFaults,
  paths,
  locate,
  remove,
  onApply,
  onClose,
  children,
}: Props) {
  const [faults, setFaults] = useState<Fault[]>([]);
  const { run, busy, error } = useAction();
  const form = useRef<HTMLFormElement>(null);

  useEffect(() => {
    const first = form.current?.querySelector<HTMLElement>("[aria-invalid=true]");
    first?.closest("details")?.setAttribute("open", "");
    first?.focus();
  }, [faults]);

  async function routersFaults(api: Client): Promise<Fault[]> {
    const faultsOf = async (candidate: Config) => {
      const { error } = await validate(api, writeJson(candidate));
      return error?.faults ?? (error ? [{ path: "$", problem: error.message }] : []);
    };
    const found = await faultsOf(edited);
    // A fault that was elsewhere before, such as there being no model yet, must not stop this form.
    const known = found.length > 0 ? await faultsOf(config) : [];
    return found
      .filter(({ path }) => locate(path) !== undefined || !known.some((old) => old.path === path))
      .map(({ path, problem }) => ({ path: locate(path) ?? path, problem }));
  }

  function submit(event: Event) {
    event.preventDefault();
    run(async (api) => {
      const found = ownFaults.length > 0 ? ownFaults : await routersFaults(api);
      setFaults(found);
      if (found.length === 0 && form.current) onApply(edited);
    });
  }

  const unplaced = faults.filter((fault) => !paths.some((path) => isWithin(fault.path, path)));
  return (
    <Dialog title={name === undefined ? `New ${noun}` : `Edit ${noun} ${name}`} onClose={onClose}>
      <form ref={form} class="stack" onSubmit={submit}>
        {children(faults)}
        <Problem error={error} />
        {unplaced.map(({ path, problem }) => (
          <Problem key={path} error={{ message: `${path} ${problem}` }} />
        ))}
        <div class="row actions">
          {name !== undefined && (
            <button type="button" class="remove" onClick={() => onApply(remove(name))}>
              Remove
            </button>
          )}
          <span class="muted small grow">You review it before it is saved.</span>
          <button type="button" onClick={onClose}>
            Cancel
          </button>
          <button class="primary" aria-busy={busy}>
            Apply
          </button>
        </div>
      </form>
    </Dialog>
  );
}

/** Providers and routes are kept by name, so a second of one name would replace the first before the router could object. */
export const taken = (name: string, old: string | undefined, names: string[]): Fault[] =>
  names.some((other) => other !== old && other.toLowerCase() === name.toLowerCase())
    ? [{ path: "name", problem: "is taken. Pick another." }]
    : [];
