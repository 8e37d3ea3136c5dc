// Runs the installed package with Windows' own Node, under Wine.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { PROJECT_ROOT } from "../support/programs.ts";
import { packInto } from "../support/tarball.ts";
import { NODE_EXE, WINE, WINE_SERVER } from "./wine-programs.ts";

export function windowsPath(path: string) {
  return `Z:${path.replaceAll("/", "\\")}`;
}

export class Wine {
  readonly folder = mkdtempSync(join(tmpdir(), "amalgam-wine-"));
  readonly package = join(this.folder, "node_modules/amalgam-hg");
  readonly env = {
    WINEPREFIX: process.env.WINEPREFIX || join(PROJECT_ROOT, ".cache/wine"),
    WINEDEBUG: "-all",
    WINEDLLOVERRIDES: "mscoree=;mshtml=;winemenubuilder.exe=",
    WINEPATH: [this.folder, dirname(NODE_EXE)].map(windowsPath).join(";"),
    // It decides the code page, 1252.
    LC_ALL: "C.UTF-8",
  };

  /** Shell lines after which `hg`, `wnode` and `cmd` run under Wine. In `cmd`, `hg` is the script that npm has made. */
  readonly prelude = `${Object.entries(this.env)
    .map(([name, value]) => `export ${name}='${value}'`)
    .join("; ")}
    wnode() { ${WINE} '${NODE_EXE}' "$@"; }; export HGEDITOR=rem; unset HGENCODING
    cmd() { ${WINE} cmd /c "$@" '<NUL' '>${windowsPath(this.folder)}\\out' '2>&1'; set -- $?; cat '${this.folder}/out'; return $1; }
    hg() { wnode '${windowsPath(this.package)}\\bin\\hg' "$@"; }`;

  constructor() {
    const prefix = this.env.WINEPREFIX;
    mkdirSync(prefix, { recursive: true });
    // Wine's own processes start here, since they would hold a test's pipe open.
    this.quietly(WINE_SERVER, "-p");
    this.quietly(WINE, "reg", "add", "HKCU\\Software\\Wine", "/v", "Version", "/d", "win10", "/f");
    const npm = realpathSync(spawnSync("sh", ["-c", "command -v npm"], { encoding: "utf8" }).stdout.trim());
    const install = ["install", "--global", "--offline", "--no-audit", "--no-fund", "--no-update-notifier"];
    const places = ["--prefix", windowsPath(this.folder), windowsPath(packInto(this.folder))];
    this.quietly(WINE, NODE_EXE, windowsPath(npm), ...install, ...places);
    // npm's script jumps to a label that does not exist, to spare users a question after Ctrl-C. Wine's cmd stops there.
    const script = join(this.folder, "hg.cmd");
    writeFileSync(
      script,
      readFileSync(script, "utf8").replace(/endLocal & goto #_undefined_#.*?%COMSPEC% & /, ""),
    );
  }

  stop() {
    if (!process.env.WINEPREFIX) this.quietly(WINE_SERVER, "-k");
    rmSync(this.folder, { recursive: true, force: true });
  }

  /** Node's streams for a pipe or a device of Linux's do not open under Wine, so `cmd` has to give it files. */
  private quietly(program: string, ...args: string[]) {
    const env = { HOME: this.folder, PATH: "/usr/bin:/bin", ...this.env };
    const words =
      args[0] === NODE_EXE
        ? ["cmd", "/c", windowsPath(NODE_EXE), ...args.slice(1), "<NUL", ">log", "2>&1"]
        : args;
    spawnSync(program, words, { env, cwd: this.folder, stdio: "ignore" });
  }
}
