// Runs the tests, after fetching what the comparisons with Mercurial need where that is possible.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fetchWindowsNode, NODE_EXE, WINE } from "../tests/platforms/wine-programs.ts";
import {
  EVOLVE_PACKAGE,
  MERCURIAL,
  MERCURIAL_7,
  MERCURIAL_7_PREFIX,
  MERCURIAL_7_VERSION,
} from "../tests/support/programs.ts";

/** Debian packages, each with a file that shows it to be installed. */
const TOOLS = {
  mercurial: MERCURIAL,
  "mercurial-evolve": EVOLVE_PACKAGE,
  "python3-hglib": "/usr/lib/python3/dist-packages/hglib",
  "apache2-bin": "/usr/sbin/apache2",
  zsh: "/usr/bin/zsh",
  fish: "/usr/bin/fish",
  tmux: "/usr/bin/tmux",
  openssl: "/usr/bin/openssl",
  chromium: "/usr/bin/chromium",
  "firefox-esr": "/usr/bin/firefox-esr",
  git: "/usr/bin/git",
  wine64: WINE,
  "python3-fusepy": "/usr/lib/python3/dist-packages/fusepy.py",
  fuse3: "/usr/bin/fusermount3",
  gnupg: "/usr/bin/gpg-agent",
  "mercurial-git": "/usr/lib/python3/dist-packages/hggit",
  "openssh-server": "/usr/sbin/sshd",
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

/** Does nothing on a machine without micromamba. */
function installMercurial7(): void {
  const source = ["--override-channels", "--channel", "conda-forge", `mercurial=${MERCURIAL_7_VERSION}`];
  spawnSync("micromamba", ["create", "--yes", "--quiet", "--prefix", MERCURIAL_7_PREFIX, ...source], {
    stdio: ["ignore", "ignore", "inherit"],
  });
}

if (missingTools().length > 0 && existsSync("/etc/debian_version")) {
  console.log(`Installing ${missingTools().join(", ")} for the tests.`);
  install(missingTools());
}
if (!process.env.HG7 && !existsSync(MERCURIAL_7)) {
  console.log(`Installing Mercurial ${MERCURIAL_7_VERSION} with micromamba for the tests.`);
  installMercurial7();
}
if (existsSync(WINE) && !existsSync(NODE_EXE)) {
  console.log("Fetching Windows' Node for the tests.");
  fetchWindowsNode();
}
const mercurial7 = `Mercurial ${MERCURIAL_7_VERSION} (install micromamba, or set HG7 to its hg)`;
const missing = [...missingTools(), ...(existsSync(MERCURIAL_7) ? [] : [mercurial7])].join(", ");
if (missing && process.env.CI) {
  console.error(`Could not install ${missing}. In CI no test may be skipped.`);
  process.exit(1);
}
const { status } = spawnSync("vitest", ["run", ...process.argv.slice(2)], { stdio: "inherit" });
if (missing) console.log(`SKIPPED: the tests that need ${missing}, which could not be installed.`);
process.exitCode = status ?? 1;
