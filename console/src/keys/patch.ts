import { limitNames, localTime, type Allowance, type KeySpec } from "./key";

type Patch = Record<string, unknown>;
type Text = (name: string) => string;

const withoutUnchanged = (patch: Patch): Patch | undefined => {
  const changed = Object.entries(patch).filter(([, value]) => value !== undefined);
  return changed.length > 0 ? Object.fromEntries(changed) : undefined;
};

/** Undefined keeps a field, and null clears it. */
const change = <T>(before: T | undefined, after: T | undefined) => (before === after ? undefined : (after ?? null));

const numberOf = (text: string) => (text ? Number(text) : undefined);

function listChange(before: string[] = [], after: string[]) {
  if (before.length === after.length && after.every((name) => before.includes(name))) return undefined;
  return after.length > 0 ? after : null;
}

function allowanceChange({ limits, budget }: Allowance = {}, text: Text): Patch {
  const usd = numberOf(text("usd"));
  return {
    limits: withoutUnchanged(
      Object.fromEntries(limitNames.map((name) => [name, change(limits?.[name], numberOf(text(name)))])),
    ),
    budget:
      usd === undefined
        ? change(budget, undefined)
        : withoutUnchanged({ usd: change(budget?.usd, usd), period: change<string>(budget?.period, text("period")) }),
  };
}

/** A merge patch of only what was changed, so that fields the form does not know, and others' edits, stay. */
export function patchOf(key: KeySpec, text: Text, data: FormData): Patch {
  const ticked = (name: string) => data.getAll(name) as string[];
  const expires = change(key.expires_at && localTime(key.expires_at), text("expires_at") || undefined);
  const action = change(key.privacy?.action ?? "off", text("privacy"));
  return (
    withoutUnchanged({
      name: change(key.name?.trim(), text("name")),
      expires_at: expires && new Date(expires).toISOString(),
      models: listChange(key.models, ticked("models")),
      ...allowanceChange(key, text),
      per_user: withoutUnchanged(allowanceChange(key.per_user, (name) => text(`per_user.${name}`))),
      privacy: action && { action },
      tools: listChange(key.tools, ticked("tools")),
      document_sources: listChange(key.document_sources, ticked("document_sources")),
      document_prefixes: listChange(
        key.document_prefixes?.filter(Boolean),
        ticked("document_prefixes").flatMap((lines) => lines.split(/\r?\n/).filter(Boolean)),
      ),
    }) ?? {}
  );
}
