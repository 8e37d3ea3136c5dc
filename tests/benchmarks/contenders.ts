// The programs that the benchmark times, each with the settings that it runs under.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { MERCURIAL, MERCURIAL_7, PROJECT_ROOT } from "../support/programs.ts";

export interface Contender {
  readonly name: string;
  /** Whose repositories it works in. */
  readonly system: "hg" | "git" | "jj";
  readonly command: readonly string[];
  readonly env: Readonly<Record<string, string | undefined>>;
}

/** The last settings are Mercurial's fastest, and not its defaults. */
const HGRC = `[ui]
username = Test <test@example.com>
interactive = False
[extensions]
histedit =
rebase =
transplant =
keyword =
[storage]
dirstate-v2.slow-path = allow
[rebase]
experimental.inmemory = True
[histedit]
singletransaction = True
`;

const JUJUTSU_PREFIX = join(PROJECT_ROOT, ".cache/jujutsu");
const GIT = "/usr/bin/git";

/** But for evolve, under which a rewrite has other results. */
function optionalExtensions(): string[] {
  const folder = join(PROJECT_ROOT, "extensions");
  return readdirSync(folder).filter(
    (name) => !name.startsWith("evolve") && existsSync(join(folder, name, "src/index.ts")),
  );
}

/** Runs a command that is not timed, and gives its output. */
export function quietly({ command, env }: Contender, args: readonly string[], cwd: string): Buffer {
  return execFileSync(command[0], [...command.slice(1), ...args], {
    cwd,
    env,
    stdio: "pipe",
    maxBuffer: 1 << 30,
  });
}

export class Contenders {
  constructor(private readonly home: string) {
    mkdirSync(home, { recursive: true });
  }

  /** Any build of ours, with undo on. */
  amalgam(
    name: string,
    executable: string,
    { nodeOptions = [] as string[], allExtensions = false, extensions = ["undo"] } = {},
  ): Contender {
    const enabled = allExtensions ? optionalExtensions() : extensions;
    const hgrc = `${HGRC}[extensions]\n${enabled.map((extension) => `${extension} =\n`).join("")}`;
    const env = { ...this.hgEnvironment(name, hgrc), HGMODULEPOLICY: process.env.HGMODULEPOLICY };
    return { name, system: "hg", command: [process.execPath, ...nodeOptions, executable], env };
  }

  /** Oldest first. */
  mercurials(): Contender[] {
    return Object.entries({ "6.3.2": MERCURIAL, "7.1.2": MERCURIAL_7 }).map(([name, executable]) => {
      if (!existsSync(executable)) throw new Error(`Mercurial ${name} is not installed: run 'npm test' once`);
      return { name, system: "hg", command: [executable], env: this.hgEnvironment(name, HGRC) };
    });
  }

  /** Those of git and Jujutsu that are there or can be installed. */
  otherSystems(): Contender[] {
    const jujutsu = process.env.JJ ?? join(JUJUTSU_PREFIX, "bin/jj");
    if (!existsSync(jujutsu)) {
      const source = ["--override-channels", "--channel", "conda-forge", "jujutsu"];
      spawnSync("micromamba", ["create", "--yes", "--quiet", "--prefix", JUJUTSU_PREFIX, ...source]);
    }
    const [user, email] = ["Test", "test@example.com"];
    const env = {
      ...this.environment(),
      GIT_CONFIG_NOSYSTEM: "1",
      GIT_COMMITTER_NAME: user,
      GIT_COMMITTER_EMAIL: email,
      JJ_USER: user,
      JJ_EMAIL: email,
    };
    const all: Contender[] = [
      { name: "git", system: "git", command: [GIT], env },
      { name: "Jujutsu", system: "jj", command: [jujutsu], env },
    ];
    return all.filter(({ command }) => existsSync(GIT) && existsSync(command[0]));
  }

  private environment() {
    return {
      PATH: `${dirname(process.execPath)}:/usr/bin:/bin`,
      HOME: this.home,
      LC_ALL: "C.UTF-8",
      TZ: "UTC",
    };
  }

  private hgEnvironment(name: string, hgrc: string) {
    const HGRCPATH = join(this.home, `${name}.hgrc`);
    writeFileSync(HGRCPATH, hgrc);
    return { ...this.environment(), HGRCPATH };
  }
}
