import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import type { ChartSpec } from "./charts";
import type { Step } from "./report";

const height = 180;
const axis: uPlot.Axis = { stroke: "#7c8591", font: "11px system-ui, sans-serif", ticks: { show: false } };
const wholeSteps = Array.from({ length: 12 }, (_, power) => [1, 2, 5].map((digit) => digit * 10 ** power)).flat();

function optionsOf({ series, format, whole }: ChartSpec, width: number): uPlot.Options {
  return {
    width,
    height,
    cursor: { y: false, drag: { x: false } },
    scales: { y: { range: (_, min, max) => [Math.min(0, min), max > 0 ? 1.1 * max : 1] } },
    axes: [
      { ...axis, grid: { show: false }, space: 70, size: 36 },
      {
        ...axis,
        grid: { stroke: "#7c85912b", width: 1 },
        size: 58,
        space: 36,
        values: (_, marks) => marks.map(format),
        ...(whole && { incrs: wholeSteps }),
      },
    ],
    series: [
      { label: "Time" },
      ...series.map(({ label, colour }): uPlot.Series => ({
        label,
        stroke: colour,
        fill: `${colour}1f`,
        width: 2,
        // A value between two gaps has no line, so points are always drawn.
        points: { show: true, size: 4, fill: colour },
        value: (_, value: number | null) => (value === null ? "" : format(value)),
      })),
    ],
  };
}

export function Chart({ spec, steps }: { spec: ChartSpec; steps: Step[] }) {
  const host = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>();

  useEffect(() => {
    const element = host.current;
    if (!element) return;
    const chart = (plot.current = new uPlot(
      optionsOf(spec, element.clientWidth),
      [[], ...spec.series.map(() => [])],
      element,
    ));
    const resizing = new ResizeObserver(() => chart.setSize({ width: element.clientWidth, height }));
    resizing.observe(element);
    return () => {
      resizing.disconnect();
      chart.destroy();
    };
  }, [spec]);

  useEffect(() => {
    plot.current?.setData([
      steps.map((step) => step.seconds),
      ...spec.series.map(({ of }) => steps.map((step) => of(step.figures))),
    ]);
  }, [spec, steps]);

  return <div class="chart" ref={host} role="img" aria-label={`${spec.title} over time`} />;
}
