const none = "–";
const dollars = (options: Intl.NumberFormatOptions) =>
  new Intl.NumberFormat("en-US", { style: "currency", currency: "USD", ...options });
const [cents, fractions] = [dollars({}), dollars({ maximumSignificantDigits: 2 })];

export const count = (value: number) => value.toLocaleString("en-US");

/** One request costs far less than a cent, so small sums keep two significant digits. */
export function usd(value: number | null | undefined): string {
  if (value == null) return none;
  return (value !== 0 && Math.abs(value) < 0.01 ? fractions : cents).format(value);
}

export function duration(ms: number | null | undefined): string {
  if (ms == null) return none;
  if (ms < 999.5) return `${Math.round(ms)} ms`;
  if (ms < 60_000) return `${Number((ms / 1000).toFixed(1))} s`;
  const seconds = Math.round(ms / 1000);
  return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}

export const percent = (part: number, whole = 1) =>
  whole > 0 ? `${Number(((100 * part) / whole).toFixed(1))}%` : none;

/** The time of day, or the date as well if it is not today's. */
export function moment(at: string): string {
  const date = new Date(at);
  return date.toDateString() === new Date().toDateString()
    ? date.toLocaleTimeString()
    : date.toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

/** Turns one of the API's names, such as rate_limited, into words. */
export const words = (name: string) => name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
