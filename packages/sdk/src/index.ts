// Everything exported here is promised for good. A test compares it with each release's declarations.

export { type ErrorDetails, type ErrorKind, HgError, isHgError } from "@amalgam/base/errors";
export type * from "@amalgam/core/api/changeset";
export type * from "@amalgam/core/api/commands";
export type * from "@amalgam/core/api/commit";
export type * from "@amalgam/core/api/config";
export type * from "@amalgam/core/api/filters";
export type * from "@amalgam/core/api/hooks";
export type * from "@amalgam/core/api/host";
export type * from "@amalgam/core/api/http";
export type * from "@amalgam/core/api/languages";
export type * from "@amalgam/core/api/options";
export type * from "@amalgam/core/api/patches";
export type * from "@amalgam/core/api/repository";
export type * from "@amalgam/core/api/repository-hooks";
export type * from "@amalgam/core/api/rewrite";
export type * from "@amalgam/core/api/source";
export type * from "@amalgam/core/api/storage";
export type * from "@amalgam/core/api/stored-state";
export type * from "@amalgam/core/api/ui";
export type * from "@amalgam/core/api/working-copy";
export { API_VERSION } from "@amalgam/core/api-version";

export { toBytes, toText } from "./bytes.ts";
export { defineCommand, defineExtension } from "./define.ts";
export { findChangesets } from "./find-changesets.ts";
export { HISTEDIT_VERBS, type HisteditStep, type HisteditVerb } from "./histedit-verbs.ts";
export { createRepository, type LibraryOptions, type OpenRepository, openRepository } from "./library.ts";
export { type LineBlock, matchingLines } from "./lines.ts";
export { atMostOneOf, optionWords } from "./options.ts";
export { parseConfig } from "./parse-config.ts";
export { renamedBuiltin } from "./renamed-builtin.ts";
