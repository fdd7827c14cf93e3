import { percent } from "./format";

const colours = 7;

/** Gives each name a class with its colour. Names past the palette share its last. */
export function paletteOf(names: string[]) {
  const places = new Map(names.map((name, place) => [name, Math.min(place, colours)]));
  return (name: string) => `series-${places.get(name) ?? colours}`;
}
export type Palette = ReturnType<typeof paletteOf>;

export function Swatch({ name, palette }: { name: string; palette: Palette }) {
  return (
    <span class={`swatch name ${palette(name)}`}>
      <bdi>{name}</bdi>
    </span>
  );
}

/** One bar of shares. They are given in words below it. */
export function Split({ parts, palette }: { parts: [string, number][]; palette: Palette }) {
  const whole = parts.reduce((sum, [, value]) => sum + value, 0);
  const present = parts.filter(([, value]) => value > 0);
  return (
    <div class="split">
      <div class="split-bar" aria-hidden="true">
        {present.map(([name, value]) => (
          <span key={name} class={palette(name)} style={{ flexGrow: value / whole }} />
        ))}
      </div>
      <ul class="legend">
        {present.map(([name, value]) => (
          <li key={name}>
            <Swatch name={name} palette={palette} /> <span class="muted">{percent(value, whole)}</span>
          </li>
        ))}
      </ul>
    </div>
  );
}
