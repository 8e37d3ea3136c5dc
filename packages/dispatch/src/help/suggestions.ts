import type { Config } from "@amalgam/config/config";
import { enabledExtensions } from "@amalgam/core/loader/enabled";
import { previewExtension } from "../session/plugins.ts";
import type { Program } from "../session/program.ts";

/** An extension that is not enabled, and has a command that the user tried. */
export interface Provider {
  readonly extension: string;
  readonly command: string;
  /** Absent for an extension of Mercurial's that we lack. */
  readonly summary?: string;
}

export async function findProvider(
  program: Program,
  config: Config,
  typed: string,
): Promise<Provider | undefined> {
  const enabled = enabledExtensions(config).map(({ name }) => name);
  for (const { name, description, load } of program.bundled.filter(({ name }) => !enabled.includes(name))) {
    const { commands } = previewExtension((await load()).default, config);
    const [entry, other] = commands.get(typed) ? [commands.get(typed)] : commands.matching(typed).values();
    if (entry && !other) return { extension: name, command: entry.name, summary: description };
  }
  for (const [extension, aliases] of Object.entries(program.formerExtensions)) {
    if (Object.hasOwn(aliases, typed))
      return { extension, command: typed, summary: `short for 'hg ${aliases[typed]}'` };
  }
  const absent = Object.entries(program.absentExtensions).find(([, commands]) => commands.includes(typed));
  return absent && { extension: absent[0], command: typed };
}

export function enablingAdvice({ extension, command, summary }: Provider): string {
  if (summary === undefined)
    return `('${command}' is provided by Mercurial's '${extension}' extension, which Amalgam lacks)\n`;
  return (
    `'${command}' is provided by the following extension:\n\n    ${extension.padEnd(13)} ${summary}\n\n` +
    `(use 'hg extensions --enable ${extension}' to enable it)\n`
  );
}
