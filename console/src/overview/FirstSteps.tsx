import { useState } from "preact/hooks";
import { useSession } from "../api/session";
import type { Budget, Listing } from "../api/types";
import { useGet } from "../api/useQuery";
import type { Config } from "../config/types";
import { Icon } from "../ui/Icon";
import { Card } from "../ui/layout";
import { Notice } from "../ui/states";

const hidden = "frouter.first-steps-hidden";

const realProviders = (config: Config) =>
  Object.keys(config.providers).filter((name) => config.providers[name]?.kind !== "simulated");

function hasRealModel(config: Config) {
  const real = realProviders(config).map((name) => name.toLowerCase());
  return config.models.some(({ provider }) => real.includes(provider.toLowerCase()));
}

/** The way from a first start to a working router. It goes when every step is done, or when it is hidden. */
export function FirstSteps() {
  const isEdited = useSession().drafts.get("configuration") !== undefined;
  const [isHidden, setHidden] = useState(localStorage.getItem(hidden) !== null);
  const config = useGet<Config>(isHidden ? undefined : "/v1/admin/config").data;
  const keys = useGet<Listing<{ budget?: Budget }>>(isHidden ? undefined : "/v1/admin/keys?limit=100").data;
  if (isHidden || !config || !keys) return null;

  const steps = [
    {
      title: "Add a provider",
      help: "Say where its key is kept, and test the connection.",
      href: "#/models/providers",
      done: realProviders(config).length > 0,
    },
    {
      title: "Add its models",
      help: "Pick them from the catalog, which knows their prices.",
      href: "#/models",
      done: hasRealModel(config),
    },
    {
      title: "Pool them",
      help: "Models in a pool share traffic, and stand in for each other.",
      href: "#/models/pools",
      done: config.models.some(({ pool }) => pool),
    },
    {
      title: "Name a route",
      help: "Your app sends the name as its model, and never names a vendor.",
      href: "#/models/routes",
      done: Object.keys(config.routes).length > 0,
    },
    {
      title: "Set a budget",
      help: "Make a key for your app, with a limit on its spend.",
      href: "#/keys",
      // Someone with more than a page of keys is past this step.
      done: keys.data.some(({ budget }) => budget) || !!keys.next_cursor,
    },
  ];
  const done = steps.filter((step) => step.done).length;
  if (done === steps.length) return null;

  function hide() {
    localStorage.setItem(hidden, "true");
    setHidden(true);
  }

  const aside = (
    <>
      <span class="muted small">
        {done} of {steps.length} done
      </span>
      <button onClick={hide}>Hide</button>
    </>
  );
  return (
    <Card title="First steps" aside={aside}>
      <ol class="first-steps" aria-label="First steps">
        {steps.map(({ title, help, href, done }, index) => (
          <li key={href} class={done ? "done" : ""}>
            <span class="step-mark" role="img" aria-label={done ? "Done" : "To do"}>
              {done ? <Icon name="check" /> : index + 1}
            </span>
            <a href={href}>{title}</a>
            <p class="muted small">{help}</p>
          </li>
        ))}
      </ol>
      {isEdited && (
        <Notice tone="warn">
          <span>
            Your edit counts once it is saved. <a href="#/models">Review and save it</a>.
          </span>
        </Notice>
      )}
    </Card>
  );
}

/** For the page on which an admin lands. */
export function SetUpHint() {
  const config = useGet<Config>("/v1/admin/config").data;
  if (!config || hasRealModel(config)) return null;
  return (
    <Notice tone="info">
      <span>
        {config.models.length > 0 ? "These models are simulated." : "There are no models yet."} To use real ones,{" "}
        <a href={localStorage.getItem(hidden) === null ? "#/overview" : "#/models/providers"}>set up the router</a>.
      </span>
    </Notice>
  );
}
