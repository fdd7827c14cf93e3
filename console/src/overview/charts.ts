import { count, duration, usd } from "../ui/format";
import type { Figures } from "./report";

export interface ChartSpec {
  title: string;
  format: (value: number) => string;
  /** Values are whole numbers, and so are the marks on the axis. */
  whole?: boolean;
  series: { label: string; colour: string; of: (figures?: Figures) => number | null }[];
}

// Mid tones, which read on both themes: a canvas cannot follow CSS variables.
const [teal, red, amber, blue] = ["#14a08d", "#e5534b", "#d9901a", "#5b8def"];

export const charts: ChartSpec[] = [
  {
    title: "Traffic",
    format: count,
    whole: true,
    series: [
      { label: "Requests", colour: teal, of: (figures) => figures?.requests ?? 0 },
      { label: "Errors", colour: red, of: (figures) => figures?.errors ?? 0 },
    ],
  },
  {
    title: "Spend and saving",
    format: usd,
    series: [
      { label: "Spend", colour: blue, of: (figures) => figures?.cost_usd ?? 0 },
      { label: "Saving", colour: teal, of: (figures) => figures?.saving_usd ?? 0 },
    ],
  },
  {
    title: "Latency",
    format: duration,
    whole: true,
    // Without requests there is no latency, which is a gap and not zero.
    series: [
      { label: "Median", colour: teal, of: (figures) => figures?.latency_ms.p50 ?? null },
      { label: "95th percentile", colour: amber, of: (figures) => figures?.latency_ms.p95 ?? null },
    ],
  },
  {
    title: "Fallbacks and cache hits",
    format: count,
    whole: true,
    series: [
      { label: "Fallbacks", colour: amber, of: (figures) => figures?.fallbacks ?? 0 },
      { label: "Cache hits", colour: blue, of: (figures) => figures?.cache_hits ?? 0 },
    ],
  },
];
