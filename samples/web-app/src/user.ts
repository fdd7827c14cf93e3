import { client } from "./chat";

interface Me {
  user: string;
  user_spent_usd?: number;
  per_user?: { budget?: { usd: number; period: string } };
}

export async function describeUser() {
  const { user, user_spent_usd = 0, per_user } = await client.get<Me>("/me");
  const budget = per_user?.budget;
  return budget ? `${user} has spent $${String(user_spent_usd)} of $${String(budget.usd)} a ${budget.period}` : user;
}
