import { useState } from "preact/hooks";
import { usd } from "../ui/format";
import { Swatch, type Palette } from "../ui/Split";
import { dayName, daysOf, total, type SpendPage } from "./report";

/** A column for each day, stacked by model. The pointer or the arrow keys choose the day that the legend gives. */
export function DayChart({ report, models, palette }: { report: SpendPage; models: string[]; palette: Palette }) {
  const days = daysOf(report).map((day) => {
    const lines = report.data.filter((line) => line.day === day);
    return { day, lines, cost: total(lines, (line) => line.cost_usd) };
  });
  const [pointed, setPointed] = useState(Infinity);
  const at = Math.min(pointed, days.length - 1);
  const chosen = days[at];
  const highest = Math.max(...days.map(({ cost }) => cost));
  const marks = new Set([days[0], days[Math.floor((days.length - 1) / 2)], days.at(-1)]);
  if (!chosen) return null;

  function move(event: KeyboardEvent) {
    const to = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: Infinity }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    setPointed(Math.max(0, to));
  }

  return (
    <>
      <div class="day-chart">
        <div class="day-scale muted" aria-hidden="true">
          {[1, 0.5, 0].map((share) => (
            <span key={share}>{usd(share * highest)}</span>
          ))}
        </div>
        <div
          class="day-columns"
          role="slider"
          tabIndex={0}
          aria-label="Day"
          aria-valuemin={0}
          aria-valuemax={days.length - 1}
          aria-valuenow={at}
          aria-valuetext={`${dayName(chosen.day)}: ${usd(chosen.cost)}`}
          onKeyDown={move}
        >
          {days.map(({ day, lines }, index) => (
            <div key={day} class={index === at ? "chosen" : ""} onPointerEnter={() => setPointed(index)}>
              {models.map((model) => {
                const cost = lines.find((line) => line.model === model)?.cost_usd;
                return cost ? (
                  <span key={model} class={palette(model)} style={{ height: `${(100 * cost) / highest}%` }} />
                ) : null;
              })}
            </div>
          ))}
        </div>
        <div class="day-marks muted" aria-hidden="true">
          {[...marks].map((mark) => mark && <span key={mark.day}>{dayName(mark.day)}</span>)}
        </div>
      </div>
      <ul class="legend">
        <li>
          <strong>
            {dayName(chosen.day)}: {usd(chosen.cost)}
          </strong>
        </li>
        {models.map((model) => (
          <li key={model}>
            <Swatch name={model} palette={palette} />{" "}
            <span class="muted">{usd(chosen.lines.find((line) => line.model === model)?.cost_usd ?? 0)}</span>
          </li>
        ))}
      </ul>
    </>
  );
}
