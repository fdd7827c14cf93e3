import type { ComponentChildren } from "preact";

export type Tone = "good" | "warn" | "bad" | "info" | "plain";

export function Badge({ tone = "plain", children }: { tone?: Tone; children: ComponentChildren }) {
  return <span class={`badge ${tone}`}>{children}</span>;
}

/** Decoration: the figure is always given in words beside it. */
export function Bar({ share, tone = "good" }: { share: number; tone?: Tone }) {
  return (
    <span class={`bar ${tone}`} aria-hidden="true">
      <span style={{ width: `${100 * Math.min(1, Math.max(0, share || 0))}%` }} />
    </span>
  );
}

export function Usage({ used, limit, children }: { used: number; limit: number; children: ComponentChildren }) {
  const share = limit > 0 ? used / limit : 1;
  return (
    <div class="usage">
      <span>{children}</span>
      <Bar share={share} tone={share >= 1 ? "bad" : share >= 0.8 ? "warn" : "good"} />
    </div>
  );
}
