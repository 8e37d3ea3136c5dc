// Installs the workspace's dependencies with the pinned pnpm. Plain JavaScript: nothing is installed yet.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = new URL("..", import.meta.url);
const read = (path) => readFileSync(new URL(path, root), "utf8");
const installedLock = "node_modules/.pnpm/lock.yaml";

if (!existsSync(new URL(installedLock, root)) || read(installedLock) !== read("pnpm-lock.yaml")) {
  // `npm install -g <git url>` and `npm pack --dry-run` leak their modes into the environment of `prepare`.
  const leaked = /^npm_config_(global|prefix|location|dry.run|omit)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !leaked.test(name)));
  const pnpm = JSON.parse(read("package.json")).packageManager;
  const install = ["install", "--frozen-lockfile", "--prod=false", "--config.confirmModulesPurge=false"];
  const { status } = spawnSync("npx", ["--yes", pnpm, ...install], {
    cwd: fileURLToPath(root),
    env,
    // Standard output belongs to the npm command that started us, such as `npm pack --json`.
    stdio: ["ignore", process.stderr, process.stderr],
    shell: process.platform === "win32",
  });
  process.exitCode = status ?? 1;
}
