// Everything exported here is promised for good. A test compares it with each release's declarations.
// An interface that only groups members of another is left out, so that the grouping can change.

export type * from "@amalgam/api/interfaces/bisection";
export type * from "@amalgam/api/interfaces/changeset";
export type * from "@amalgam/api/interfaces/commands";
export type * from "@amalgam/api/interfaces/commit";
export type * from "@amalgam/api/interfaces/config";
export type * from "@amalgam/api/interfaces/data";
export type * from "@amalgam/api/interfaces/filters";
export type { HookCall } from "@amalgam/api/interfaces/hook-functions";
export type * from "@amalgam/api/interfaces/hooks";
export type * from "@amalgam/api/interfaces/host";
export type * from "@amalgam/api/interfaces/http";
export type * from "@amalgam/api/interfaces/languages";
export type * from "@amalgam/api/interfaces/mail";
export type { GraftOptions, MergeCounts } from "@amalgam/api/interfaces/merging";
export type * from "@amalgam/api/interfaces/names";
export type * from "@amalgam/api/interfaces/nesting";
export { NESTING } from "@amalgam/api/interfaces/nesting";
export type * from "@amalgam/api/interfaces/options";
export type {
  CheckoutRules,
  Narrowing,
  NarrowPatterns,
  NarrowRules,
  NarrowServer,
  NarrowServerOptions,
} from "@amalgam/api/interfaces/partial";
export type * from "@amalgam/api/interfaces/patches";
export type * from "@amalgam/api/interfaces/peers";
export { FOREIGN_PEERS, URL_SCHEMES } from "@amalgam/api/interfaces/peers";
export type * from "@amalgam/api/interfaces/plan";
export type * from "@amalgam/api/interfaces/platform";
export { PYTHON_HOOKS, type PythonHook } from "@amalgam/api/interfaces/python-hooks";
export type * from "@amalgam/api/interfaces/repositories";
export type * from "@amalgam/api/interfaces/repository";
export type * from "@amalgam/api/interfaces/repository-hooks";
export type * from "@amalgam/api/interfaces/rewrite";
export type * from "@amalgam/api/interfaces/source";
export type * from "@amalgam/api/interfaces/stand-ins";
export { STAND_INS } from "@amalgam/api/interfaces/stand-ins";
export type * from "@amalgam/api/interfaces/storage";
export type * from "@amalgam/api/interfaces/stored-state";
export type * from "@amalgam/api/interfaces/temporary";
export type * from "@amalgam/api/interfaces/ui";
export { API_VERSION } from "@amalgam/api/interfaces/version";
export type * from "@amalgam/api/interfaces/wire";
export type * from "@amalgam/api/interfaces/working-copy";
export { type ErrorDetails, type ErrorKind, HgError, isHgError } from "@amalgam/base/errors";

export { compareText, toBytes, toText } from "./bytes.ts";
export { defineCommand, defineExtension } from "./define.ts";
export { findChangesets } from "./find-changesets.ts";
export { HISTEDIT_VERBS, type HisteditStep, type HisteditVerb } from "./histedit-verbs.ts";
export { createRepository, type LibraryOptions, type OpenRepository, openRepository } from "./library.ts";
export { type LineBlock, matchingLines, mergeLines } from "./lines.ts";
export { withUpdatedHashes } from "./message-hashes.ts";
export { OPERATION_HISTORY, type OperationHistory } from "./operation-history.ts";
export { atMostOneOf, COMMIT_FLAGS, optionWords } from "./options.ts";
export { parseConfig } from "./parse-config.ts";
export { unfinishedStateOf } from "./plans.ts";
export { platform } from "./platform.ts";
export { renamedBuiltin } from "./renamed-builtin.ts";
