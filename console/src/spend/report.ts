export interface SpendLine {
  user: string | null;
  key?: string;
  key_name?: string;
  model?: string;
  day?: string;
  requests: number;
  input_tokens: number;
  output_tokens: number;
  cost_usd: number;
}

export interface SpendPage {
  from: string;
  to: string;
  cost_usd: number;
  data: SpendLine[];
  next_cursor?: string;
}

/** The parameters that every report on the page shares. */
export type Scope = Record<"from" | "key" | "user", string | undefined>;

export const spendPath = "/v1/admin/spend";
export const periods = ["7 days", "30 days", "This month", "90 days"] as const;
export type Period = (typeof periods)[number];

const dayMs = 86_400_000;
const dayOf = (ms: number) => new Date(ms).toISOString().slice(0, 10);

/** Days are UTC's, as a budget's are. */
export const firstDayOf = (period: Period) =>
  period === "This month" ? `${dayOf(Date.now()).slice(0, 8)}01` : dayOf(Date.now() - (parseInt(period) - 1) * dayMs);

/** The report leaves out days without traffic, and a chart must show them. */
export function daysOf({ from, to }: SpendPage): string[] {
  const first = Date.parse(from);
  const length = Math.max(1, Math.ceil((Date.parse(to) - first) / dayMs));
  return Array.from({ length }, (_, index) => dayOf(first + index * dayMs));
}

export const dayName = (day: string) =>
  new Date(day).toLocaleDateString(undefined, { month: "short", day: "numeric", timeZone: "UTC" });

export const total = (lines: SpendLine[], of: (line: SpendLine) => number) =>
  lines.reduce((sum, line) => sum + of(line), 0);

/** The dearest first. */
export function modelsOf(lines: SpendLine[]): string[] {
  const costs = new Map<string, number>();
  for (const { model = "", cost_usd } of lines) costs.set(model, (costs.get(model) ?? 0) + cost_usd);
  return [...costs]
    .flatMap((entry) => (entry[1] > 0 ? [entry] : []))
    .sort((a, b) => b[1] - a[1])
    .map(([model]) => model);
}
