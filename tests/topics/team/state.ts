// What a repository holds, in terms that do not depend on hashes: two programs may differ in their extras.
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

const FIELDS = "node p1node p2node phase topic obsolete instabilities desc branch".split(" ");
const LATEST = `{successorssets % "{successorset % '{node}+'}|"}`;
const ROW = [...FIELDS.map((name) => `{${name}}`), "{diff()}", "{files}", LATEST].join("\\x01");

export const READING = ["log", "--config", "diff.git=yes", "-r", "all()", "-T", `${ROW}\\x02`];

export interface Node {
  readonly id: string;
  /** Stands for its contents, message and ancestry. */
  readonly key: string;
  readonly parents: readonly string[];
  readonly isPublic: boolean;
  readonly isObsolete: boolean;
  readonly instabilities: string;
  readonly topic: string;
  readonly files: readonly string[];
}

export interface State {
  readonly root: string;
  /** The visible changesets, oldest first. */
  readonly nodes: readonly Node[];
  readonly parent: Node | undefined;
  readonly text: string;
}

/** @param log The output of `READING`. */
export function stateOf(root: string, log: string): State {
  const rows = log.split("\x02").slice(0, -1);
  const byId = new Map<string, Node>();
  const keyOf = (id: string) => byId.get(id)?.key ?? "-";
  const lines = rows.map((row) => {
    const [id, first, second, phase, topic, obsolete, instabilities, message, branch, diff, files, latest] =
      row.split("\x01");
    const parents = [first, second].filter((parent) => byId.has(parent));
    const words = message.replace(/\b[0-9a-f]{12}\b/g, "HASH");
    const digest = createHash("sha1")
      .update(`${[words, branch, diff, parents.map(keyOf)]}`)
      .digest("hex");
    const key = `${words.split("\n")[0]}/${digest.slice(0, 5)}`;
    const isObsolete = obsolete !== "";
    byId.set(id, {
      id,
      key,
      parents,
      isPublic: phase === "public",
      isObsolete,
      instabilities,
      topic,
      files: files.split(" "),
    });
    return () => {
      const fates = latest
        .replace(/[0-9a-f]{40}/g, keyOf)
        .split("|")
        .sort();
      return `${key} on ${parents.map(keyOf)} ${phase} [${topic}] ${obsolete}${instabilities} ${fates.join(" ")}`;
    };
  });
  const read = (name: string) => {
    const path = join(root, ".hg", name);
    return existsSync(path) ? readFileSync(path) : Buffer.alloc(0);
  };
  const parents = [0, 20].map((start) => read("dirstate").toString("hex", start, start + 20));
  const checkout = `at ${parents.map(keyOf)} in [${read("topic")}]`;
  const text = [...lines.map((line) => line()).sort(), checkout].join("\n");
  return { root, nodes: [...byId.values()], parent: byId.get(parents[0]), text };
}
