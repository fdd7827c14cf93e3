import type { ComponentChildren } from "preact";
import type { ErrorBody } from "../api/types";
import type { Query } from "../api/useQuery";
import { Icon, type IconName } from "./Icon";
import type { Tone } from "./marks";

export function Notice({ tone, children }: { tone: Tone; children: ComponentChildren }) {
  return (
    <div class={`notice ${tone}`} role={tone === "bad" ? "alert" : "status"}>
      {children}
    </div>
  );
}

export function Problem({ error, onRetry }: { error?: Pick<ErrorBody, "message"> | null; onRetry?: () => void }) {
  if (!error) return null;
  return (
    <Notice tone="bad">
      <span>{error.message}</span>
      {onRetry && <button onClick={onRetry}>Try again</button>}
    </Notice>
  );
}

export function Loading() {
  return (
    <div class="loading" role="status" aria-label="Loading">
      <span />
      <span />
      <span />
    </div>
  );
}

export function Empty({ icon, title, children }: { icon: IconName; title: string; children: ComponentChildren }) {
  return (
    <div class="empty">
      <Icon name={icon} />
      <strong>{title}</strong>
      <p class="muted">{children}</p>
    </div>
  );
}

/** When a refresh fails, the last data stays under the error. */
export function Loaded<T>({ query, children }: { query: Query<T>; children: (data: T) => ComponentChildren }) {
  return (
    <div class="stack" aria-busy={query.stale}>
      <Problem error={query.error} onRetry={query.reload} />
      {query.data === undefined ? !query.error && <Loading /> : children(query.data)}
    </div>
  );
}
