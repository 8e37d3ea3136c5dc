// The ways to deliver a message: `email.method`, or a mailbox file.
import { toBytes } from "@amalgam/base/bytes";
import { currentDate, formatDate } from "@amalgam/base/dates";
import { HgError } from "@amalgam/base/errors";
import { expandPath } from "@amalgam/base/platform/expand-path";
import { appendFile, writeFile } from "@amalgam/base/platform/files";
import { basename, join, resolve } from "@amalgam/base/platform/paths";
import { findProgram } from "@amalgam/base/platform/programs";
import { explainExit } from "@amalgam/base/platform/shell";
import { readingFrom, shellQuote } from "@amalgam/base/platform/shell-words";
import { temporaryRoot, withTemporaryFolder } from "@amalgam/base/platform/temporary";
import type { Ui } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";
import type { Envelope } from "./compose.ts";
import { openSmtp, smtpServerOf } from "./smtp.ts";

export interface Transport {
  deliver(envelope: Envelope, message: Buffer): void;
  close(): void;
}

interface Settings {
  readonly ui: Ui;
  readonly config: Config;
}

function methodOf({ config }: Settings): string {
  return config.string("email", "method") ?? "smtp";
}

export function requireTransport(settings: Settings): void {
  const { ui, config } = settings;
  const method = methodOf(settings);
  if (method === "smtp") return void smtpServerOf(config);
  const [, quoted, bare = ""] = /^\s*(?:["']([^"']*)["']|(\S*))/.exec(method) ?? [];
  const program = quoted ?? bare;
  if (!findProgram(expandPath(program, ui.env), ui))
    throw new HgError("abort", `'${program}' specified as email transport, but not in PATH`);
}

/** The message comes from a file, so that the program has the user's terminal to ask for a password. */
function sendmail({ ui }: Settings, method: string): Transport {
  return {
    deliver({ from, to }, message) {
      const command = [method, "-f", ...[from, ...to].map((word) => shellQuote(word))].join(" ");
      ui.note(`sending mail: ${command}\n`);
      const exitCode = withTemporaryFolder(resolve(ui.cwd, temporaryRoot(ui.env)), "hg-mail-", (folder) => {
        const path = join(folder, "message");
        writeFile(path, message);
        return ui.shell(readingFrom(path, command));
      });
      if (exitCode !== 0)
        throw new HgError("abort", `${basename(method.trim().split(/\s/)[0])} ${explainExit(exitCode)}`);
    },
    close() {},
  };
}

export function openMbox({ ui }: Settings, name: string, append: boolean): Transport {
  const path = resolve(ui.cwd, name);
  if (!append) writeFile(path, "");
  return {
    deliver({ from }, message) {
      const time = formatDate(currentDate(ui.env), "%a %b %d %H:%M:%S %Y");
      appendFile(path, Buffer.concat([toBytes(`From ${from} ${time}\n`), message, toBytes("\n\n")]));
    },
    close() {},
  };
}

export function openTransport(settings: Settings, insecure: boolean): Transport {
  const method = methodOf(settings);
  return method === "smtp" ? openSmtp(settings.ui, settings.config, insecure) : sendmail(settings, method);
}
