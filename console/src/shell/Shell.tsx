import { useEffect, useRef, useState } from "preact/hooks";
import { useSession } from "../api/session";
import type { Identity } from "../api/types";
import { useGet } from "../api/useQuery";
import { BudgetUse } from "../keys/BudgetUse";
import { Icon } from "../ui/Icon";
import { Notice } from "../ui/states";
import { pagesFor } from "./pages";
import { applyTheme, savedTheme, themes } from "./theme";
import { useHash } from "./useHash";

export function Shell({ onSignOut }: { onSignOut: () => void }) {
  const { me } = useSession();
  const [path, id] = useHash();
  const pages = pagesFor(me);
  const page = pages.find((candidate) => candidate.path === path) ?? pages[0];
  const problems = useGet<{ problems: string[] }>("/health", 30_000).data?.problems ?? [];
  const spent = useGet<Identity>(me.budget && "/v1/me", 15_000).data?.spent_usd ?? me.spent_usd;
  const main = useRef<HTMLElement>(null);

  useEffect(() => {
    document.title = `${page.title} · FunctionsRouter`;
    document.querySelector("nav [aria-current]")?.scrollIntoView({ block: "nearest", inline: "center" });
    // A keyboard or screen reader carries on in the new page, as after following an ordinary link.
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [page.title]);

  return (
    <div class="shell">
      <header class="sidebar">
        <a class="brand" href="#/">
          <img src="/console/icon.svg" alt="" width="26" height="26" />
          FunctionsRouter
        </a>
        <nav aria-label="Pages">
          {pages.map((link) => (
            <a key={link.path} href={`#/${link.path}`} aria-current={link === page ? "page" : undefined}>
              <Icon name={link.path} />
              {link.title}
            </a>
          ))}
        </nav>
        {me.budget && <BudgetUse budget={me.budget} spent={spent} />}
        <div class="account">
          <span class="account-name" title={me.name}>
            {me.name}
          </span>
          <ThemeButton />
          <button class="quiet" aria-label="Sign out" title="Sign out" onClick={onSignOut}>
            <Icon name="leave" />
          </button>
        </div>
      </header>
      <main ref={main} tabIndex={-1} class="stack">
        {problems.length > 0 && <Notice tone="warn">The router is degraded. {problems.join(" ")}</Notice>}
        <page.View id={id} />
      </main>
    </div>
  );
}

function ThemeButton() {
  const [theme, setTheme] = useState(savedTheme);
  const next = themes[themes.indexOf(theme) + 1] ?? themes[0];
  const label = `Theme: ${theme}. Switch to ${next}`;

  function change() {
    applyTheme(next);
    setTheme(next);
  }

  return (
    <button class="quiet" aria-label={label} title={label} onClick={change}>
      <Icon name={theme} />
    </button>
  );
}
