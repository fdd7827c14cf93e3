import { useEffect, useMemo, useState } from "preact/hooks";
import { parseConfig, writeJson } from "../config/json";
import type { Config } from "../config/types";
import { Review, SaveActions } from "../config/Unsaved";
import { useConfig, type ConfigEditing } from "../config/useConfig";
import { Icon } from "../ui/Icon";
import { Card, PageHead } from "../ui/layout";
import { Badge } from "../ui/marks";
import { Empty, Loaded, Notice } from "../ui/states";
import { PoolList, ProviderList, RouteList } from "./lists";
import { ModelForm } from "./ModelForm";
import { ModelList } from "./ModelList";
import { PoolForm } from "./PoolForm";
import { ProviderForm } from "./ProviderForm";
import { RouteForm } from "./RouteForm";
import { RuleList } from "./RuleList";

const models = { path: "models", title: "Models", List: ModelList, adds: { noun: "model", Form: ModelForm } };
const providers = {
  path: "providers",
  title: "Providers",
  List: ProviderList,
  adds: { noun: "provider", Form: ProviderForm },
};
const tabs = [
  providers,
  models,
  { path: "pools", title: "Pools", List: PoolList, adds: { noun: "pool", Form: PoolForm } },
  { path: "routes", title: "Routes", List: RouteList, adds: { noun: "route", Form: RouteForm } },
  { path: "rules", title: "Suggested rules", List: RuleList, adds: undefined },
];

export function Models({ id }: { id?: string }) {
  const editing = useConfig();
  const { live, text, draft, wasSaved } = editing;
  const config = useMemo(() => parseConfig(text ?? ""), [text]);
  const tab = tabs.find(({ path }) => path === id) ?? models;
  const [form, setForm] = useState<{ path: string; name?: string }>();
  const { adds } = config && tab === models && Object.keys(config.providers).length === 0 ? providers : tab;

  function stage(edited: Config) {
    editing.edit(writeJson(edited));
    setForm(undefined);
  }

  return (
    <>
      <PageHead
        title="Models"
        about="Where requests can go. Changes gather in one edit, which you review and then save."
      >
        {adds && (
          <button class="primary" disabled={!config} onClick={() => setForm({ path: tab.path })}>
            <Icon name="plus" />
            New {adds.noun}
          </button>
        )}
        <span role="status">{wasSaved && <Badge tone="good">Saved</Badge>}</span>
      </PageHead>
      {draft && <Unsaved editing={editing} config={config} />}
      <div class="tabs" role="group" aria-label="Lists">
        {tabs.map(({ path, title }) => (
          <a key={path} href={`#/models/${path}`} aria-current={path === tab.path || undefined}>
            {title}
          </a>
        ))}
      </div>
      <div class="card model-lists">
        <Loaded query={live}>
          {() =>
            config ? (
              <tab.List
                config={config}
                open={(name) => setForm({ path: tab.path, name })}
                stage={stage}
                isEdited={!!draft}
                reload={live.reload}
              />
            ) : (
              <Empty icon="configuration" title="The unsaved edit cannot be read">
                Mend it in the <a href="#/configuration">JSON editor</a>, or discard it.
              </Empty>
            )
          }
        </Loaded>
      </div>
      {config && adds && form?.path === tab.path && (
        <adds.Form config={config} name={form.name} onApply={stage} onClose={() => setForm(undefined)} />
      )}
    </>
  );
}

function Unsaved({ editing, config }: { editing: ConfigEditing; config?: Config }) {
  // An edit far down a list must not pass for saved.
  useEffect(() => {
    scrollTo(0, 0);
  }, []);

  const error = editing.check.stale ? undefined : editing.check.data?.error;
  const faults = error?.faults?.map(({ path, problem }) => `${path} ${problem}`) ?? (error ? [error.message] : []);
  return (
    <Card title="What will change" aside={<SaveActions editing={editing} />}>
      <Review editing={editing} />
      {config?.models.length === 0 ? (
        <Notice tone="info">
          <span>
            A configuration needs a model. <a href="#/models/models">Add one</a>, and then save.
          </span>
        </Notice>
      ) : (
        faults.length > 0 && (
          <Notice tone="bad">
            <div>
              {faults.slice(0, 10).map((fault) => (
                <p key={fault}>{fault}</p>
              ))}
            </div>
            <a href="#/configuration">Open as JSON</a>
          </Notice>
        )
      )}
    </Card>
  );
}
