import { useRef, useState } from "preact/hooks";
import { ApiError } from "../api/client";
import { useSession } from "../api/session";
import { count } from "../ui/format";
import { Icon } from "../ui/Icon";
import { Problem } from "../ui/states";
import type { Attachment } from "./request";

const maxBytes = 20 << 20;

/** Uploads files, so that one which cannot be read is refused at once, and each turn only names the others. */
export function useUploads(onUploaded: (document: Attachment) => void) {
  const { api } = useSession();
  const [pending, setPending] = useState(0);
  const [problems, setProblems] = useState<string[]>([]);
  const refuse = (file: File, why: string) => setProblems((all) => [...all, `${file.name}: ${why}`]);

  async function upload(files: File[]) {
    setProblems([]);
    setPending((now) => now + files.length);
    for (const file of files) {
      try {
        if (file.size > maxBytes) {
          refuse(file, "It is over the limit of 20 MB.");
        } else {
          const headers = { "content-type": "application/octet-stream" };
          const { id, characters } = await api.json<Attachment>("POST", "/v1/documents", { body: file, headers });
          onUploaded({ id, characters, name: file.name });
        }
      } catch (thrown) {
        refuse(file, ApiError.from(thrown).message);
      }
      setPending((now) => now - 1);
    }
  }

  return { upload, busy: pending > 0, problems };
}

interface Props {
  documents: Attachment[];
  uploads: ReturnType<typeof useUploads>;
  onRemove: (id: string) => void;
}

export function Attachments({ documents, uploads, onRemove }: Props) {
  const picker = useRef<HTMLInputElement>(null);
  function pick(input: HTMLInputElement) {
    void uploads.upload([...(input.files ?? [])]);
    // Or choosing the same file again would be no change.
    input.value = "";
  }

  return (
    <>
      <div class="row">
        <input ref={picker} type="file" multiple hidden onChange={(event) => pick(event.currentTarget)} />
        <button type="button" aria-busy={uploads.busy} onClick={() => picker.current?.click()}>
          <Icon name="plus" />
          Attach documents
        </button>
        <ul class="row" aria-label="Documents">
          {documents.map(({ id, name, characters }) => (
            <li key={id} class="chip">
              <span>
                {name} <span class="muted">{count(characters)} characters</span>
              </span>
              <button type="button" class="quiet" aria-label={`Remove ${name}`} onClick={() => onRemove(id)}>
                ×
              </button>
            </li>
          ))}
        </ul>
      </div>
      {uploads.problems.map((message, index) => (
        <Problem key={index} error={{ message }} />
      ))}
    </>
  );
}
