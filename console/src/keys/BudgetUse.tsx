import type { Budget } from "../api/types";
import { usd } from "../ui/format";
import { Usage } from "../ui/marks";

export function BudgetUse({ budget, spent = 0 }: { budget: Budget; spent?: number }) {
  return (
    <Usage used={spent} limit={budget.usd}>
      {usd(spent)} of {usd(budget.usd)} {budget.period === "day" ? "today" : "this month"}
    </Usage>
  );
}
