// Runs the tests, after fetching what the comparisons with Mercurial need where that is possible.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";

const mercurial = process.env.AMALGAM_REFERENCE_HG ?? "/usr/bin/hg";

/** Debian packages, each with a file that shows it to be installed. */
const TOOLS = {
  mercurial,
  "python3-hglib": "/usr/lib/python3/dist-packages/hglib",
  tmux: "/usr/bin/tmux",
  openssl: "/usr/bin/openssl",
  chromium: "/usr/bin/chromium",
  git: "/usr/bin/git",
};

function missingTools(): string[] {
  return Object.entries(TOOLS)
    .filter(([, file]) => !existsSync(file))
    .map(([name]) => name);
}

function install(packages: readonly string[]): void {
  const isRoot = process.getuid?.() === 0;
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  for (const args of [["update"], ["install", "--yes", "--no-install-recommends", ...packages]]) {
    // `sudo -n` fails at once where it would have to ask for a password.
    const [program, ...rest] = [...(isRoot ? [] : ["sudo", "-n"]), "apt-get", "-qq", ...args];
    spawnSync(program, rest, { stdio: ["ignore", "ignore", "inherit"], env });
  }
}

if (missingTools().length > 0 && existsSync("/etc/debian_version")) {
  console.log(`Installing ${missingTools().join(", ")} for the tests.`);
  install(missingTools());
}
const missing = missingTools().join(", ");
if (missing && process.env.CI) {
  console.error(`Could not install ${missing}. In CI no test may be skipped.`);
  process.exit(1);
}
const { status } = spawnSync("vitest", ["run", ...process.argv.slice(2)], { stdio: "inherit" });
if (missing) console.log(`SKIPPED: the tests that need ${missing}, which could not be installed.`);
process.exitCode = status ?? 1;
