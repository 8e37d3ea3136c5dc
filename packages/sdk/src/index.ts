// Everything exported here is promised for good. A test compares it with each release's declarations.

export type * from "@amalgam/api/interfaces/bisection";
export type * from "@amalgam/api/interfaces/changeset";
export type * from "@amalgam/api/interfaces/commands";
export type * from "@amalgam/api/interfaces/commit";
export type * from "@amalgam/api/interfaces/config";
export type * from "@amalgam/api/interfaces/filters";
export type * from "@amalgam/api/interfaces/hooks";
export type * from "@amalgam/api/interfaces/host";
export type * from "@amalgam/api/interfaces/http";
export type * from "@amalgam/api/interfaces/languages";
export type * from "@amalgam/api/interfaces/merging";
export type * from "@amalgam/api/interfaces/options";
export type * from "@amalgam/api/interfaces/patches";
export type * from "@amalgam/api/interfaces/platform";
export type * from "@amalgam/api/interfaces/repositories";
export type * from "@amalgam/api/interfaces/repository";
export type * from "@amalgam/api/interfaces/repository-hooks";
export type * from "@amalgam/api/interfaces/rewrite";
export type * from "@amalgam/api/interfaces/source";
export type * from "@amalgam/api/interfaces/storage";
export type * from "@amalgam/api/interfaces/stored-state";
export type * from "@amalgam/api/interfaces/temporary";
export type * from "@amalgam/api/interfaces/ui";
export { API_VERSION } from "@amalgam/api/interfaces/version";
export type * from "@amalgam/api/interfaces/working-copy";
export { type ErrorDetails, type ErrorKind, HgError, isHgError } from "@amalgam/base/errors";

export { toBytes, toText } from "./bytes.ts";
export { defineCommand, defineExtension } from "./define.ts";
export { findChangesets } from "./find-changesets.ts";
export { HISTEDIT_VERBS, type HisteditStep, type HisteditVerb } from "./histedit-verbs.ts";
export { createRepository, type LibraryOptions, type OpenRepository, openRepository } from "./library.ts";
export { type LineBlock, matchingLines } from "./lines.ts";
export { atMostOneOf, optionWords } from "./options.ts";
export { parseConfig } from "./parse-config.ts";
export { platform } from "./platform.ts";
export { renamedBuiltin } from "./renamed-builtin.ts";
