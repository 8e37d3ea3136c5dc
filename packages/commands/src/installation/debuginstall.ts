import { loadAccelerator } from "@amalgam/accelerator/accelerator";
import { Compression } from "@amalgam/base/compression/compression";
import { isHgError } from "@amalgam/base/errors";
import { modulePolicyOf } from "@amalgam/base/module-policy";
import { isCommand } from "@amalgam/base/platform/shell";
import { firstWord } from "@amalgam/base/platform/shell-words";
import type { Ui } from "@amalgam/base/ui";
import { MERCURIAL_VERSION, VERSION } from "@amalgam/base/version";
import type { Config } from "@amalgam/config/config";
import { createFormatter } from "@amalgam/query/formatter";
import { editorCommand } from "@amalgam/terminal/editor";
import { defineBuiltin } from "../definition/define.ts";
import { templateOptions } from "../definition/option-groups.ts";

interface Check {
  /** The name that templates know it by. */
  readonly field: string;
  readonly label: string;
  readonly value: string;
  readonly problem?: string;
}

/** @param find Gives the value, or throws if there is a problem. */
function check(field: string, label: string, find: () => string): Check {
  try {
    return { field, label, value: find() };
  } catch (error) {
    if (!isHgError(error)) throw error;
    return {
      field,
      label,
      value: "",
      problem: error.hint ? `${error.message}\n (${error.hint})` : error.message,
    };
  }
}

function checkEditor(ui: Ui, config: Config): Check {
  const program = firstWord(editorCommand(ui, config));
  const found = isCommand(program, ui);
  const problem = `Can't find editor '${program}' in PATH\n (specify a commit editor in your configuration file)`;
  return { field: "editor", label: "commit editor", value: program, problem: found ? undefined : problem };
}

function runChecks(ui: Ui, config: Config): Check[] {
  const engines = () => new Compression(modulePolicyOf(ui.env)).describe();
  return [
    check("encoding", "encoding", () => {
      // Only text beyond ASCII makes it look the encoding up.
      ui.encoding.toLocal("\u00e9");
      return ui.encoding.name;
    }),
    check("nodeexe", "Node executable", () => process.execPath),
    check("nodever", "Node version", () => process.versions.node),
    check("amalgamver", "Amalgam version", () => VERSION),
    check("hgver", "Mercurial version", () => MERCURIAL_VERSION),
    check("hgmodulepolicy", "module policy", () => modulePolicyOf(ui.env)),
    check("accelerator", "accelerator", () =>
      loadAccelerator(modulePolicyOf(ui.env)) ? "WebAssembly" : "none",
    ),
    check("zlib", "zlib implementation", () => engines().zlib),
    check("zstd", "zstd implementation", () => engines().zstd),
    checkEditor(ui, config),
    check("username", "username", () => ui.username()),
  ];
}

export default defineBuiltin({
  summary: "check the installation and say which implementations it uses",
  description: `HGMODULEPOLICY chooses the implementations of compression and of the innermost loops: "allow" (the default) takes
native code and WebAssembly where they load, "accelerated" fails where they do not, and "pure" takes JavaScript alone.
Mercurial's values, such as "c" and "py", are understood too.

Exits with the number of problems.`,
  options: templateOptions,
  arguments: { max: 0 },
  repository: "none",
  run(call) {
    const { ui, config, options } = call;
    const checks = runChecks(ui, config);
    const problems = checks.filter((item) => item.problem).length;
    const fields = checks.flatMap(({ field, value, problem }) => [
      [field, value],
      [`${field}error`, problem ?? null],
    ]);
    const lines = checks.map(
      ({ label, value, problem }) => `checking ${label} (${value})\n${problem ? ` ${problem}\n` : ""}`,
    );
    const verdict =
      problems === 0 ? "no problems detected" : `${problems} problems detected, please check your install!`;
    const formatter = createFormatter(call, "debuginstall", options.template);
    formatter.item({ ...Object.fromEntries(fields), problems }, { plain: `${lines.join("")}${verdict}\n` });
    formatter.end();
    return problems;
  },
});
