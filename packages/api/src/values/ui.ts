import { formatByteCount } from "@amalgam/base/byte-count";
import { columnWidth, truncateToColumns } from "@amalgam/base/columns";
import { formatAge, localDate, parseDate } from "@amalgam/base/dates";
import { atExit } from "@amalgam/base/platform/exit";
import { readFile } from "@amalgam/base/platform/files";
import { resolve } from "@amalgam/base/platform/paths";
import { openScreen } from "@amalgam/base/screen";
import type { Ui as User } from "@amalgam/base/ui";
import { decodeUserFile } from "@amalgam/base/user-files";
import type { Ui } from "../interfaces/ui.ts";

async function withCleanup<Result>(user: User, action: () => Promise<Result>, cleanup: () => void) {
  const release = user.holdInterrupts?.();
  const withdraw = atExit(cleanup);
  try {
    return await action();
  } finally {
    withdraw();
    try {
      cleanup();
    } finally {
      release?.();
    }
  }
}

export function publicUi(user: User): Ui {
  return {
    get quiet() {
      return user.quiet;
    },
    get verbose() {
      return user.verbose;
    },
    get debugging() {
      return user.debugging;
    },
    get interactive() {
      return user.interactive;
    },
    get formatted() {
      return user.formatted;
    },
    get columns() {
      return user.columns;
    },
    env: user.env,
    cwd: user.cwd,
    write: (text, label) => user.write(text, label),
    status: (text, label) => user.status(text, label),
    note: (text, label) => user.note(text, label),
    debug: (text) => user.debug(text),
    warn: (text, label) => user.warn(text, label),
    label: (text, label) => user.label(text, label),
    page: (command) => user.page(command),
    flush: () => user.flush(),
    capture: ((action: () => void): unknown => user.capture(action)) as Ui["capture"],
    progress: (topic, options) => user.progress(topic, options),
    openScreen: () => openScreen(user),
    toLocal: (stored) => user.encoding.toLocal(stored),
    fromLocal: (local) => user.encoding.fromLocal(local),
    width: (local) => columnWidth(local, user.encoding),
    truncate: (local, columns, ellipsis) => truncateToColumns(local, columns, user.encoding, { ellipsis }),
    parseDate: (text) => parseDate(text, user.env),
    formatAge: (time, { abbreviated } = {}) => formatAge(localDate(time, user.env), { abbreviated }),
    formatSize: (bytes) => formatByteCount(bytes),
    username: () => user.encoding.fromLocal(user.username()),
    prompt: (question, defaultAnswer) => user.prompt(question, defaultAnswer),
    choose: (question, choices, defaultChoice) => user.choose(question, choices, defaultChoice),
    readInput: () => user.readInput(),
    readTextFile: (path) =>
      decodeUserFile(path === "-" ? user.readInput() : readFile(resolve(user.cwd, path)), path),
    edit: (text, options) => user.edit(text, { action: options?.action, isSafe: options?.isSafe }),
    keepTyped: (text, options) => user.keepTyped(text, options),
    reportingWaits: (listener, action) => user.reportingWaits(listener, action),
    withCleanup: (action, cleanup) => withCleanup(user, action, cleanup),
    shell: (command, options) => user.shell(command, { env: options?.env, cwd: options?.cwd }),
  };
}
