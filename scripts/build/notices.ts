// The libraries are bundled into `dist`, so their licences have to travel with it.
import { existsSync, readdirSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly license?: string;
  readonly dependencies?: Readonly<Record<string, string>>;
}

const manifestOf = (folder: string): Manifest =>
  JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

function folderOf(name: string, from: string): string {
  const candidate = join(from, "node_modules", name);
  if (existsSync(candidate)) return realpathSync(candidate);
  if (dirname(from) === from) throw new Error(`${name} is not installed`);
  return folderOf(name, dirname(from));
}

function noticeOf(folder: string): string {
  const { name, version, license } = manifestOf(folder);
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  return [
    `== ${name} ${version} (${license})`,
    ...files.map((file) => readFileSync(join(folder, file), "utf8")),
  ].join("\n\n");
}

export function writeNotices(root: string, dist: string): void {
  const ours = ["packages", "extensions"].flatMap((area) =>
    readdirSync(join(root, area)).map((name) => realpathSync(join(root, area, name))),
  );
  const folders = new Set(ours);
  for (const folder of folders) {
    for (const name of Object.keys(manifestOf(folder).dependencies ?? {}))
      folders.add(folderOf(name, folder));
  }
  const notices = [...folders].slice(ours.length).map(noticeOf).sort();
  writeFileSync(join(dist, "THIRD-PARTY-LICENSES.txt"), notices.join("\n\n"));
}
