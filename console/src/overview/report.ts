export interface Figures {
  requests: number;
  errors: number;
  fallbacks: number;
  cache_hits: number;
  cost_usd: number;
  saving_usd: number;
  latency_ms: { p50?: number; p95?: number };
}

export interface Report {
  from: string;
  to: string;
  step_seconds: number;
  total: Figures;
  by_model: Record<string, Figures>;
  by_query_type: Record<string, Figures>;
  by_time: Record<string, Figures>;
}

export interface Step {
  seconds: number;
  figures?: Figures;
}

/** The report leaves out steps without traffic, and a chart must show them. */
export function stepsOf({ from, to, step_seconds: step, by_time }: Report): Step[] {
  const known = new Map(Object.entries(by_time).map(([at, figures]) => [Date.parse(at) / 1000, figures]));
  const first = Math.floor(Date.parse(from) / 1000 / step) * step;
  return Array.from({ length: Math.floor((Date.parse(to) / 1000 - first) / step) + 1 }, (_, index) => {
    const seconds = first + index * step;
    return { seconds, figures: known.get(seconds) };
  });
}
