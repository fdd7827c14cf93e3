import { CopyButton } from "../ui/forms";
import { Notice } from "../ui/states";

function select(input: HTMLInputElement | null) {
  input?.focus();
  input?.select();
}

export function Secret({ secret, onDone }: { secret: string; onDone: () => void }) {
  return (
    <>
      <Notice tone="warn">Copy the key now. The router keeps only its hash, and cannot show it again.</Notice>
      <input class="code" aria-label="The new key" readOnly value={secret} ref={select} />
      <div class="row actions">
        <CopyButton text={secret} />
        <button class="primary" onClick={onDone}>
          Done
        </button>
      </div>
    </>
  );
}
