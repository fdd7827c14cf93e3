import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Client } from "../api/client";
import { useAction } from "../api/useAction";
import { Problem } from "./states";

/** The browser's own dialog, which traps focus, closes on Escape and gives focus back. */
export function Dialog(props: { title: string; onClose: () => void; children: ComponentChildren }) {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    return () => element?.close();
  }, []);

  return (
    <dialog ref={dialog} aria-label={props.title} onClose={props.onClose}>
      <div class="stack">
        <h2>{props.title}</h2>
        {props.children}
      </div>
    </dialog>
  );
}

interface ConfirmProps {
  title: string;
  verb: string;
  action: (api: Client) => Promise<void>;
  onClose: () => void;
  children: ComponentChildren;
}

export function Confirm({ title, verb, action, onClose, children }: ConfirmProps) {
  const { run, busy, error } = useAction();
  return (
    <Dialog title={title} onClose={onClose}>
      <p class="muted">{children}</p>
      <Problem error={error} />
      <div class="row actions">
        <button onClick={onClose}>Go back</button>
        <button class="danger" aria-busy={busy} onClick={() => run((api) => action(api).then(onClose))}>
          {verb}
        </button>
      </div>
    </Dialog>
  );
}
