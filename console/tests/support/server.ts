import { spawn } from "node:child_process";
import { once } from "node:events";

// Only what finds the runtimes and lets npm install Azurite. Nothing that could point the router at a real provider.
const inherited =
  /^(PATH|PATHEXT|COMSPEC|SYSTEMROOT|HOME|USERPROFILE|(LOCAL)?APPDATA|XDG_DATA_HOME|TE?MP|TMPDIR|DOTNET_ROOT|NODE_EXTRA_CA_CERTS|NPM_CONFIG_REGISTRY)$/i;

export interface Server {
  url: string;
  stop: () => Promise<void>;
}

/** Starts a process that takes a free port, and waits until it prints which. */
export async function startServer(
  command: string,
  args: string[],
  cwd: string,
  settings: Record<string, string> = {},
): Promise<Server> {
  const env = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => inherited.test(name))),
    ...settings,
  };
  const child = spawn(command, args, { cwd, env });
  const exited = once(child, "exit");
  process.once("exit", () => child.kill());

  let output = "";
  const url = await new Promise<string>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (piece: Buffer) => {
        output += piece.toString();
        const address = /listening on (http:\/\/127\.0\.0\.1:\d+)\D/.exec(output)?.[1];
        if (address) resolve(address);
      });
    }
    exited.then(() => reject(new Error(`${args.join(" ")} ended before it listened:\n${output}`)), reject);
  });

  return {
    url,
    stop: async () => {
      child.kill();
      await exited;
    },
  };
}
