import { API_VERSION } from "@amalgam/api/interfaces/version";
import { HgError } from "@amalgam/base/errors";
import { Directory } from "@amalgam/base/platform/directory";
import { linkFolder } from "@amalgam/base/platform/files";
import { installationFolder, isStandalone } from "@amalgam/base/platform/installation";
import { relative, resolve } from "@amalgam/base/platform/paths";
import type { Ui } from "@amalgam/base/ui";
import { VERSION } from "@amalgam/base/version";
import { findRepositoryRoot } from "@amalgam/repo/storage/layout";

const IGNORED = "node_modules\n*.tgz\n";

function json(value: object): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}

function manifest(name: string): string {
  return json({
    name: `amalgam-hg-${name}`,
    version: "0.1.0",
    description: "List the draft changesets",
    type: "module",
    exports: "./src/index.ts",
    files: ["src", "!src/node_modules", "!src/**/*.test.js"],
    keywords: ["amalgam-hg-extension"],
    scripts: {
      test: "node --test",
      typecheck: "npx --yes --package typescript tsc",
      prepublishOnly: "npm test",
    },
    // The running program is what an extension gets, so installing one must not fetch a second copy.
    peerDependencies: { "amalgam-hg": `>=${VERSION}` },
    peerDependenciesMeta: { "amalgam-hg": { optional: true } },
  });
}

const COMPILER_SETTINGS = {
  compilerOptions: {
    target: "es2023",
    module: "nodenext",
    types: [],
    strict: true,
    allowImportingTsExtensions: true,
    noEmit: true,
  },
  include: ["src"],
};

function source(name: string): string {
  return `import { defineExtension } from "amalgam-hg";

export default defineExtension({
  name: "${name}",
  apiVersion: ${API_VERSION},
  setup(host) {
    host.commands.add({
      name: "${name}",
      summary: "list the draft changesets",
      options: {
        rev: { short: "r", type: "string", valueName: "REV", default: "draft()", help: "the changesets to list" },
      },
      run({ repo, ui, options }) {
        for (const changeset of repo.revs(options.rev)) {
          ui.write(\`\${changeset.rev} \${changeset.message.split("\\n")[0]}\\n\`);
        }
      },
    });
  },
});
`;
}

function test(name: string): string {
  return `import { dirname } from "node:path";
import { test } from "node:test";
import { createTestRepository } from "amalgam-hg/testing";

test("lists the draft changesets", async (context) => {
  const repo = await createTestRepository({ extensions: [dirname(import.meta.dirname)] });
  context.after(() => repo.close());
  await repo.commit("first", { "a.txt": "one\\n" });
  await repo.commit("second", { "a.txt": "two\\n" });
  await repo.transcript(\`
    $ hg phase --public 0
    $ hg ${name}
    1 second
  \`);
});
`;
}

function readme(name: string): string {
  return `# amalgam-hg-${name}

An extension for Amalgam that lists the draft changesets.

    npm install -g amalgam-hg-${name}
    hg extensions --enable ${name}
    hg ${name}

## Working on it

The types and the tests need the package \`amalgam-hg\`. In a fresh clone, link the one that is installed:

    npm link amalgam-hg
    npm run typecheck
    npm test
    hg extensions --enable ${name}=.
`;
}

/** A repository reads only the ignore file in its root. */
function ignoreInEnclosingRepository(ui: Ui, folder: Directory): void {
  const root = findRepositoryRoot(ui.cwd);
  if (!root) return;
  const files = new Directory(root);
  const before = files.readTextIfExists(".hgignore") ?? "";
  const path = relative(root, folder.pathOf(".hgignore")).replaceAll("#", "\\#");
  files.append(".hgignore", `${/[^\n]$/.test(before) ? "\n" : ""}subinclude:${path}\n`);
  ui.status(`added a line to ${relative(ui.cwd, files.pathOf(".hgignore"))}\n`);
}

export function scaffoldExtension(ui: Ui, name: string): void {
  if (!/^[a-z][a-z0-9-]*$/.test(name)) {
    throw new HgError("input", `'${name}' cannot name an extension`, {
      hint: "use lowercase letters, digits and dashes, starting with a letter",
    });
  }
  const folder = new Directory(resolve(ui.cwd, name));
  if (folder.exists("")) throw new HgError("input", `${name} already exists`);
  const files = {
    "package.json": manifest(name),
    "tsconfig.json": json(COMPILER_SETTINGS),
    "README.md": readme(name),
    ".hgignore": `syntax: glob\n${IGNORED}`,
    ".gitignore": IGNORED,
    "src/index.ts": source(name),
    "src/index.test.js": test(name),
  };
  for (const [path, contents] of Object.entries(files)) {
    folder.write(path, contents);
    ui.status(`created ${name}/${path}\n`);
  }
  ignoreInEnclosingRepository(ui, folder);
  if (isStandalone()) {
    ui.status(
      `(use 'hg extensions --enable ./${name}' to use it; its types and test need the npm package amalgam-hg)\n`,
    );
    return;
  }
  // With this link the types and the test work at once, without a download. It is under `src` because
  // `npm install` would remove it from the package's own `node_modules`.
  folder.makeDirectory("src/node_modules");
  linkFolder(installationFolder(), folder.pathOf("src/node_modules/amalgam-hg"));
  ui.status(`(use 'hg extensions --enable ./${name}' to use it, and 'npm test' there to test it)\n`);
}
