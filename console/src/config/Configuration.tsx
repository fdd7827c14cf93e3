import { useRef } from "preact/hooks";
import { Card, PageHead } from "../ui/layout";
import { Empty, Loaded } from "../ui/states";
import { Editor } from "./Editor";
import { placeFaults } from "./faults";
import { download, readText } from "./files";
import { parseConfig } from "./json";
import { Review, SaveActions } from "./Unsaved";
import { useConfig } from "./useConfig";

export function Configuration() {
  const editing = useConfig();
  const { live, text, draft, check, edit } = editing;
  const picker = useRef<HTMLInputElement>(null);
  const faults = draft && check.data?.error ? placeFaults(draft.text, check.data.error) : [];
  const isEmpty = !draft && parseConfig(text ?? "")?.models.length === 0;

  async function importFile(input: HTMLInputElement) {
    const file = input.files?.[0];
    if (file) edit(await readText(file));
    // Or choosing the same file again would be no change.
    input.value = "";
  }

  return (
    <>
      <PageHead
        title="Configuration"
        about="Edits and imports are checked as you go. Saving applies them to all instances."
      >
        <input
          ref={picker}
          type="file"
          accept=".json,.jsonc"
          hidden
          onChange={(event) => void importFile(event.currentTarget)}
        />
        <button disabled={text === undefined} onClick={() => picker.current?.click()}>
          Import
        </button>
        <button disabled={text === undefined} onClick={() => download("router.json", text ?? "")}>
          Export
        </button>
      </PageHead>
      {isEmpty && (
        <div class="card">
          <Empty icon="configuration" title="No models yet">
            <a href="#/models/providers">Add a provider</a> in a form, import a file, or write the JSON below.
          </Empty>
        </div>
      )}
      <div class={draft ? "configuration edited" : "configuration"}>
        <Card title={draft ? "Unsaved edit" : "In use"} aside={<SaveActions editing={editing} />} flush>
          <Loaded query={live}>
            {() => (
              <div>
                <Editor text={text ?? ""} faults={faults} onInput={edit} />
              </div>
            )}
          </Loaded>
        </Card>
        {draft && (
          <Card title="What will change">
            <Review editing={editing} />
          </Card>
        )}
      </div>
    </>
  );
}
