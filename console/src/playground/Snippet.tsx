import { useState } from "preact/hooks";
import { Dialog } from "../ui/Dialog";
import { CopyButton, Segments } from "../ui/forms";
import type { ChatRequest } from "./request";
import { sdkSnippets, snippets } from "./snippets";

const languages = ["curl", "Python", "JavaScript", "C#"] as const;
const sdks = ["OpenAI", "Anthropic"] as const;

/** There is one request for each side of a comparison. */
export function Snippet({ requests, onClose }: { requests: ChatRequest[]; onClose: () => void }) {
  const [language, setLanguage] = useState<(typeof languages)[number]>("curl");
  const [sdk, setSdk] = useState<(typeof sdks)[number]>("OpenAI");
  const models = [...new Set(requests.map(({ model }) => model))];
  const [model, setModel] = useState(models[0] ?? "");
  const request = requests.find((candidate) => candidate.model === model);
  const hasSdk = language === "Python" || language === "JavaScript";
  const write = hasSdk ? sdkSnippets[language][sdk] : snippets[language];
  const code = request ? write(location.origin, request) : "";

  return (
    <Dialog title="This request as code" onClose={onClose}>
      <div class="row">
        <Segments label="Language" value={language} options={languages} onChange={setLanguage} />
        {hasSdk && <Segments label="SDK" value={sdk} options={sdks} onChange={setSdk} />}
        {models.length > 1 && <Segments label="Side" value={model} options={models} onChange={setModel} />}
      </div>
      <pre class="code snippet" tabIndex={0}>
        {code}
      </pre>
      <div class="row actions">
        <span class="muted small grow">
          Set <code>ROUTER_KEY</code> to {request?.documents ? "this key, which owns the documents" : "your key"}.
        </span>
        <CopyButton text={code} />
        <button onClick={onClose}>Close</button>
      </div>
    </Dialog>
  );
}
