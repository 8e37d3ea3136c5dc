// Enforces the layering: see docs/architecture.md.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, normalize, resolve } from "node:path";
import { folderCycles, type Import, orderProblems } from "./folder-rules.ts";

/** Each package may import only from those before it. */
const LAYERS =
  "base accelerator text config match store repo query exchange mail core api terminal dispatch commands web sdk cli".split(
    " ",
  );
/** Every file of `repo` is in one of these folders, and each may import only from those before it. */
const REPO_FOLDERS = [
  "storage history copies diff file-history evolution names working-copy tracking transaction",
  "merge preflight checkout commit patch interactive revert archive bundle strip rewrite",
  "bisect temporary recovery repository",
].flatMap((line) => line.split(" "));
const FIRST_LAYER_WITH_A_TERMINAL = LAYERS.indexOf("terminal");
const IMPORT = /(?:\bfrom|\bimport\(?|\brequire\()\s*"([^"\n]+)"/g;
const PROCESS_STATE = /\bprocess\.(env|cwd|chdir|stdin|stdout|stderr|argv|exit)\b|\bconsole\./;
const MODULE_STATE = /^(export )?(let|var) /m;
/** A WebAssembly instance is loaded code, like a module, and keeps nothing from one call to the next. */
const MAY_KEEP_LOADED_CODE = [
  "packages/base/src/compression/wasm-zstd.ts",
  "packages/accelerator/src/instance.ts",
];
const PLATFORM_MODULE = "packages/base/src/platform/";
/** Every path depends on the code page, so no command can have one of its own. */
const PROCESS_WIDE_VARIABLES = `${PLATFORM_MODULE}windows/process-wide.ts`;
/** These run before the code cache is open, so whatever they import is compiled afresh by every command. */
const LAUNCHER = ["packages/cli/src/chunks.ts", "packages/cli/src/code-cache.ts"];
/** biome.json refuses `from "node:fs"` and its like, but does not see these ways round. */
const PLATFORM_KNOWLEDGE =
  /(?:\b(?:require|import)\(\s*"(?:node:)?|\bfrom ")(?:fs|child_process|path|os|tty)["/]|\bprocess\.(?:platform|umask|gete?[ug]id|binding|getBuiltinModule)\b|\bsystemPath\b/;

function importProblem(file: string, specifier: string): string | undefined {
  const [area, name] = file.split("/");
  if (specifier.startsWith(".")) {
    const staysInside = normalize(join(dirname(file), specifier)).startsWith(`${area}/${name}/`);
    return staysInside ? undefined : "reaches into another package";
  }
  const target = /^@amalgam\/([^/]+)/.exec(specifier)?.[1];
  if (target === undefined) return undefined;
  if (area === "extensions") return 'is private: an extension imports only "amalgam-hg"';
  const layer = LAYERS.indexOf(target);
  return layer >= 0 && layer < LAYERS.indexOf(name) ? undefined : `is not below ${name}`;
}

/** What is wrong with one source file, given by its path from the project's root. */
export function layeringProblems(file: string, source: string): string[] {
  const problems = [...source.matchAll(IMPORT)].flatMap(([, specifier]) => {
    const problem = importProblem(file, specifier);
    return problem ? [`"${specifier}" ${problem}`] : [];
  });
  const [area, name] = file.split("/");
  const isLibrary = area === "packages" && LAYERS.indexOf(name) < FIRST_LAYER_WITH_A_TERMINAL;
  if (isLibrary && file !== PROCESS_WIDE_VARIABLES && PROCESS_STATE.test(source))
    problems.push("uses the process's terminal or environment");
  const mayKnowPlatform = file.startsWith(PLATFORM_MODULE) || LAUNCHER.includes(file);
  const knowledge = mayKnowPlatform ? undefined : PLATFORM_KNOWLEDGE.exec(source)?.[0];
  if (knowledge) problems.push(`goes round the platform module: ${knowledge}`);
  if (MODULE_STATE.test(source) && !MAY_KEEP_LOADED_CODE.includes(file))
    problems.push("has a module-level variable");
  return problems.map((problem) => `${file}: ${problem}`);
}

/** What is wrong between folders, given every source file's text by its path from the project's root. */
export function folderProblems(sources: ReadonlyMap<string, string>, repoFolders = REPO_FOLDERS): string[] {
  const imports = [...sources].flatMap(([from, source]): Import[] =>
    [...new Set([...source.matchAll(IMPORT)].map(([, specifier]) => specifier))]
      .filter((specifier) => specifier.startsWith("."))
      .map((specifier) => ({ from, to: join(dirname(from), specifier) })),
  );
  return [
    ...folderCycles(imports),
    ...orderProblems("packages/repo/src", repoFolders, [...sources.keys()], imports),
  ];
}

function sourceFiles(root: string): string[] {
  return ["packages", "extensions"]
    .flatMap((area) => readdirSync(join(root, area)).map((name) => `${area}/${name}/src`))
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true, encoding: "utf8" }).map(
        (file) => `${folder}/${file}`,
      ),
    )
    .filter((file) => file.endsWith(".ts") && !file.endsWith(".test.ts"));
}

if (process.argv[1].endsWith("check-imports.ts")) {
  const root = resolve(dirname(process.argv[1]), "..");
  const files = sourceFiles(root);
  const sources = files.map((file) => [file, readFileSync(join(root, file), "utf8")] as const);
  const problems = [
    ...sources.flatMap(([file, source]) => layeringProblems(file, source)),
    ...folderProblems(new Map(sources)),
  ];
  console.log(
    problems.length > 0 ? problems.join("\n") : `The imports of ${files.length} files point the right way.`,
  );
  process.exitCode = problems.length > 0 ? 1 : 0;
}
