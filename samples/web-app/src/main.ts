import { QueryClient, QueryObserver } from "@tanstack/query-core";
import { streamAnswer } from "./chat";
import { runQuery, startRun } from "./run";
import { describeUser } from "./user";

const element = (selector: string) => document.querySelector(selector) as HTMLElement;
const [form, status, answer] = [element("form") as HTMLFormElement, element("#status"), element("#answer")];
const queries = new QueryClient();
let stopWatching: (() => void) | undefined;

async function showUser() {
  element("#user").textContent = await describeUser().catch(String);
}

async function stream(prompt: string) {
  // append() adds text, so an answer that holds markup stays harmless.
  const model = await streamAnswer(prompt, (text) => answer.append(text));
  status.textContent = `Answered by ${model ?? "the router"}`;
  await showUser();
}

async function run(prompt: string) {
  const { id } = await startRun(prompt);
  stopWatching = new QueryObserver(queries, runQuery(id)).subscribe(({ data, error }) => {
    status.textContent = (error ?? data?.error)?.message ?? `The run is ${data?.status ?? "queued"}`;
    answer.textContent = data?.result?.answer ?? "";
    if (data?.result) void showUser();
  });
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  stopWatching?.();
  [status.textContent, answer.textContent] = ["Working", ""];
  const act = event.submitter?.id === "run" ? run : stream;
  act(new FormData(form).get("prompt") as string).catch((error: unknown) => (status.textContent = String(error)));
});

void showUser();
