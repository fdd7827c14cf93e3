import type { ComponentType } from "preact";
import type { Identity } from "../api/types";
import { Cache } from "../cache/Cache";
import { Configuration } from "../config/Configuration";
import { Keys } from "../keys/Keys";
import { Learning } from "../learning/Learning";
import { Models } from "../models/Models";
import { Overview } from "../overview/Overview";
import { Playground } from "../playground/Playground";
import { Requests } from "../requests/Requests";
import { Runs } from "../runs/Runs";
import { Spend } from "../spend/Spend";
import type { IconName } from "../ui/Icon";

interface Page {
  path: IconName;
  title: string;
  View: ComponentType<{ id?: string }>;
}

const playground: Page = { path: "playground", title: "Playground", View: Playground };
const runs: Page = { path: "runs", title: "Runs", View: Runs };

/** Only pages whose routes the key may call. The first is the home page. */
export function pagesFor(me: Identity): [Page, ...Page[]] {
  if (me.token) return [playground];
  if (!me.admin) return [playground, runs];
  return [
    playground,
    { path: "overview", title: "Overview", View: Overview },
    { path: "models", title: "Models", View: Models },
    runs,
    { path: "requests", title: "Requests", View: Requests },
    { path: "keys", title: "Keys", View: Keys },
    { path: "spend", title: "Spend", View: Spend },
    { path: "learning", title: "Learning", View: Learning },
    { path: "cache", title: "Cache", View: Cache },
    { path: "configuration", title: "Configuration", View: Configuration },
  ];
}
