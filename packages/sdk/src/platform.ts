// Every extension loads this, so each member reaches its module only when it is called.
import type { FileInfo, PendingFile, Platform, PlatformFiles } from "@amalgam/api/interfaces/platform";
import { sortedText, toBytes } from "@amalgam/base/bytes";
import { accountName, groupMembers, isOurs } from "@amalgam/base/platform/accounts";
import { closeFile, flushFile, openFile, writeFully } from "@amalgam/base/platform/descriptors";
import {
  linkOrCopy,
  lstatIfExists,
  readFile,
  realPath,
  removeIfExists,
  renameFile,
  type Stats,
  setMode,
  stat,
  statIfExists,
  temporaryName,
  withExecutable,
  writeFile,
} from "@amalgam/base/platform/files";
import { listDirectory, makeDirectories, removeTree } from "@amalgam/base/platform/folders";
import { ownProgram } from "@amalgam/base/platform/installation";
import { desktopOpener, processorCount, userCacheRoot } from "@amalgam/base/platform/machine";
import {
  basename,
  dirname,
  join,
  joinPathList,
  NULL_DEVICE,
  relative,
  resolve,
} from "@amalgam/base/platform/paths";
import { readProgramOutput } from "@amalgam/base/platform/program-output";
import { findProgram, runCaptured, startDetached } from "@amalgam/base/platform/programs";
import { openRawTerminal } from "@amalgam/base/platform/raw-terminal";
import { pipeInBackground } from "@amalgam/base/platform/shell";
import { inParallel, shellQuote } from "@amalgam/base/platform/shell-words";
import { makeTemporaryFolder, temporaryRoot } from "@amalgam/base/platform/temporary";
import { readFileChunks } from "@amalgam/base/streams/chunks";
import { unlessUnreadable } from "@amalgam/base/system-errors";

const PIECE_SIZE = 1 << 20;

function infoOf(stats: Stats): FileInfo {
  return {
    kind: stats.isFile()
      ? "file"
      : stats.isDirectory()
        ? "folder"
        : stats.isSymbolicLink()
          ? "link"
          : "other",
    size: stats.size,
    modified: stats.mtimeMs / 1000,
    isExecutable: (stats.mode & 0o100) !== 0,
    isOurs: isOurs(stats),
  };
}

function temporaryBeside(path: string): string {
  makeDirectories(dirname(path));
  return join(dirname(path), temporaryName());
}

function begin(path: string): PendingFile {
  const temporary = temporaryBeside(path);
  let descriptor: number | undefined = openFile(temporary, "wx");
  // Once it is closed, the number could be another file's.
  const open = () => {
    if (descriptor === undefined) throw new Error(`${path} is closed`);
    return descriptor;
  };
  return {
    write: (piece) => writeFully(open(), piece),
    keep() {
      flushFile(open());
      renameFile(temporary, path);
    },
    close() {
      const closing = open();
      descriptor = undefined;
      closeFile(closing);
      removeIfExists(temporary);
    },
  };
}

const files: PlatformFiles = {
  exists: (path) => unlessUnreadable(() => statIfExists(path)) !== undefined,
  info(path, options) {
    const stats = options?.followLink ? statIfExists(path) : lstatIfExists(path);
    return stats && infoOf(stats);
  },
  realPath: (path) => realPath(path),
  list: (folder) => sortedText(listDirectory(folder)),
  read: (path) => readFile(path),
  readPieces: (path) => readFileChunks(path, Number.POSITIVE_INFINITY, PIECE_SIZE),
  write: (path, contents) => writeFile(path, contents),
  append(path, contents) {
    const descriptor = openFile(path, "a");
    try {
      writeFully(descriptor, toBytes(contents));
    } finally {
      closeFile(descriptor);
    }
  },
  begin,
  linkOrCopy(from, to) {
    const temporary = temporaryBeside(to);
    try {
      linkOrCopy(from, temporary);
      renameFile(temporary, to);
    } finally {
      // A rename leaves both names if they are links to one file.
      removeIfExists(temporary);
    }
  },
  setExecutable(path, isExecutable) {
    const { mode } = stat(path);
    setMode(path, (mode & 0o7000) | withExecutable(mode, isExecutable));
  },
  makeFolder: (path) => makeDirectories(path),
  makeTemporaryFolder: (prefix, env) => makeTemporaryFolder(temporaryRoot(env), prefix),
  remove: (path) => removeTree(path),
};

export const platform: Platform = {
  files,
  paths: {
    nullDevice: NULL_DEVICE,
    joinList: (folders) => joinPathList(folders),
    join: (...parts) => join(...parts),
    resolve: (folder, path) => resolve(folder, path),
    relative: (from, to) => relative(from, to),
    dirname: (path) => dirname(path),
    basename: (path) => basename(path),
  },
  shell: {
    quote: (word) => shellQuote(word),
    inParallel: (commands) => inParallel(commands),
    startHgInBackground: (args, { env }) => startDetached([...ownProgram(), ...args], env),
    run: runCaptured,
    pipe: (command, place, input, onStart) => pipeInBackground(command, place, input, onStart),
    readOutput: (words, place, input, use) => readProgramOutput(words, place, input, use),
    processorCount: () => processorCount(),
    findProgram(name, ui) {
      const found = findProgram(name, ui);
      return found && resolve(ui.cwd, found);
    },
  },
  user: {
    accountName: () => accountName(),
    groupMembers: (group) => groupMembers(group),
    cacheFolder: (env) => userCacheRoot(env),
    openBrowser(address, { env, interactive }) {
      const words = env.BROWSER === undefined && interactive ? desktopOpener() : [env.BROWSER ?? ""];
      if (words[0]) startDetached([...words, address], env);
    },
    openTerminal: (onResize) => openRawTerminal(process.stdin, process.stdout, onResize),
  },
};
