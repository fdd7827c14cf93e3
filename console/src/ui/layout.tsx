import type { ComponentChildren } from "preact";

export function PageHead(props: { title: string; about: string; children?: ComponentChildren }) {
  return (
    <div class="page-head">
      <div>
        <h1>{props.title}</h1>
        <p class="muted">{props.about}</p>
      </div>
      {props.children && <div class="row end">{props.children}</div>}
    </div>
  );
}

interface CardProps {
  title: string;
  aside?: ComponentChildren;
  /** The content brings its own padding, as a table does. */
  flush?: boolean;
  children: ComponentChildren;
}

export function Card({ title, aside, flush, children }: CardProps) {
  return (
    <section class="card" aria-label={title}>
      <div class="card-head">
        <h2>{title}</h2>
        {aside && <div class="row">{aside}</div>}
      </div>
      {flush ? children : <div class="card-body stack">{children}</div>}
    </section>
  );
}

export function Figure({ label, value, note }: { label: string; value: string; note?: string }) {
  return (
    <div class="figure">
      <dt>{label}</dt>
      <dd class={value.length > 8 ? "long" : undefined}>{value}</dd>
      {note && <dd class="figure-note">{note}</dd>}
    </div>
  );
}
