import { useState } from "preact/hooks";
import { Dialog } from "../ui/Dialog";
import { CopyButton, Segments } from "../ui/forms";
import { snippets, type Language } from "./snippets";

export function Snippet({ body, onClose }: { body: object; onClose: () => void }) {
  const [language, setLanguage] = useState<Language>("curl");
  const code = snippets[language](location.origin, body);
  return (
    <Dialog title="This request as code" onClose={onClose}>
      <Segments
        label="Language"
        value={language}
        options={Object.keys(snippets) as Language[]}
        onChange={setLanguage}
      />
      <pre class="code" tabIndex={0}>
        {code}
      </pre>
      <div class="row actions">
        <span class="muted small grow">
          Set <code>ROUTER_KEY</code> to your key.
        </span>
        <CopyButton text={code} />
        <button onClick={onClose}>Close</button>
      </div>
    </Dialog>
  );
}
