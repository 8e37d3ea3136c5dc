// Node cannot read the registry, so `reg.exe` does. Each question costs a process.
import { toText } from "../../bytes.ts";
import { systemProgram } from "./process-wide.ts";

/** The value in what `reg query` prints. The label before its type is in the user's language. */
export function parseQuery(output: string): string | undefined {
  const value = /^ {4}.*? {4}REG_(?:EXPAND_)?SZ {4}(.*?)\r?$/m.exec(output)?.[1];
  // So is the remark in brackets that stands for no value.
  return value && !/^\(.*\)$/.test(value) ? value : undefined;
}

/** In the console's code page. Without a name, it is the key's own value. */
export function queryRegistry(key: string, name?: string): string | undefined {
  const { spawnSync }: typeof import("node:child_process") = require("node:child_process");
  const { status, stdout } = spawnSync(
    systemProgram("reg.exe"),
    ["query", key, ...(name ? ["/v", name] : ["/ve"])],
    {
      stdio: ["ignore", "pipe", "ignore"],
      windowsHide: true,
    },
  );
  return status === 0 ? parseQuery(toText(stdout)) : undefined;
}
