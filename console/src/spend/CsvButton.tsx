import { withQuery } from "../api/client";
import { useAction } from "../api/useAction";
import { Problem } from "../ui/states";
import { spendPath, type Scope } from "./report";

/** A link could not carry the admin key, so the file is fetched and then handed to the browser. */
export function CsvButton({ by, scope }: { by: string; scope: Scope }) {
  const { run, busy, error } = useAction();
  const download = () =>
    run(async (api) => {
      const file = await (
        await api.send("GET", withQuery(spendPath, { ...scope, group_by: by, format: "csv" }))
      ).blob();
      const link = document.createElement("a");
      link.href = URL.createObjectURL(file);
      link.download = `spend-by-${by}.csv`;
      link.click();
      setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    });

  return (
    <>
      <Problem error={error} />
      <button aria-label={`CSV by ${by}`} aria-busy={busy} onClick={download}>
        CSV
      </button>
    </>
  );
}
