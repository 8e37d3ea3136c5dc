// `.hgsub` and `.hgsubstate` for a commit with submodules. Git's tree may have files of these names too, whose lines
// are then kept.
import { type Changeset, type NewFile, toBytes, toText } from "amalgam-hg";
import {
  formatSources,
  formatState,
  MODULES,
  modulesIn,
  parseSources,
  parseState,
  SOURCES,
  STATE,
} from "../formats/submodules.ts";
import { withObjects } from "../git/objects.ts";
import type { Git } from "../git/program.ts";

export type Files = Map<string, NewFile | Changeset | null>;

export class SubmoduleImport {
  private readonly parsed = new Map<string, Map<string, string> | undefined>();
  private inGit: ReadonlyMap<string, Buffer | undefined> | undefined;

  /** @param commits All that it will be asked about. */
  constructor(
    private readonly git: Git,
    private readonly commits: readonly string[],
  ) {}

  /** @param links The submodules that the commit changes. One without a commit is removed. */
  addTo(files: Files, id: string, parent: Changeset, links: ReadonlyMap<string, string | undefined>): void {
    const earlierState = parent.file(STATE)?.read();
    if (earlierState || links.size > 0 || files.has(STATE)) {
      const state = new Map([...parseState(this.read(id, STATE)), ...parseState(earlierState)]);
      for (const [path, commit] of links) {
        if (commit) state.set(path, commit);
        else state.delete(path);
      }
      if (state.size > 0 && files.get(STATE) !== null)
        files.set(STATE, { contents: toBytes(formatState(state)) });
      else if (earlierState?.length) files.set(STATE, null);
    }
    const earlierModules = parent.file(MODULES);
    const changed = files.has(MODULES) ? files.get(MODULES) : earlierModules && parent;
    const text = changed && ("contents" in changed ? changed.contents : changed.file(MODULES)?.read());
    const modules = text && this.modulesOf(text, id);
    if (modules) {
      const sources = parseSources(this.read(id, SOURCES));
      for (const [path, url] of modules) sources.set(path, `[git]${url}`);
      files.set(SOURCES, { contents: toBytes(formatSources(sources)) });
    } else if (earlierModules) files.set(SOURCES, null);
  }

  private read(id: string, path: string): Uint8Array | undefined {
    if (!this.inGit) {
      const names = this.commits.flatMap((each) => [`${each}:${SOURCES}`, `${each}:${STATE}`]);
      this.inGit = withObjects(
        this.git,
        names,
        (objects) => new Map(names.map((name) => [name, objects.next()])),
      );
    }
    return this.inGit.get(`${id}:${path}`);
  }

  private modulesOf(contents: Uint8Array, id: string): Map<string, string> | undefined {
    if (this.parsed.has(toText(contents))) return this.parsed.get(toText(contents));
    const { exitCode, output } = this.git.attempt(
      ["config", "--no-includes", "--file", "-", "--list", "-z"],
      contents,
    );
    if (exitCode !== 0) this.git.ui.warn(`warning: failed to parse ${MODULES} in ${id.slice(0, 12)}\n`);
    const modules = exitCode === 0 ? modulesIn(output) : undefined;
    this.parsed.set(toText(contents), modules);
    return modules;
  }
}
