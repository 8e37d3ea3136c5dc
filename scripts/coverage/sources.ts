import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { findProbes, type Probe } from "./probes.ts";

export interface SourceFile {
  /** From the project's root. */
  readonly path: string;
  readonly text: string;
  readonly probes: readonly Probe[];
}

/** Every file that is measured, whether or not anything loads it. */
export function readSources(root: string): SourceFile[] {
  return ["packages", "extensions"]
    .flatMap((group) => readdirSync(join(root, group)).map((name) => join(group, name, "src")))
    .filter((folder) => existsSync(join(root, folder)))
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true, encoding: "utf8" }).map((name) =>
        join(folder, name),
      ),
    )
    .filter((path) => /(?<!\.test|\.d)\.ts$/.test(path))
    .sort()
    .map((path) => {
      const text = readFileSync(join(root, path), "utf8");
      return { path, text, probes: findProbes(path, text) };
    });
}
