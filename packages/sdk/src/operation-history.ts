import type { ExtensionPoint } from "@amalgam/api/interfaces/host";
import type { Repository } from "@amalgam/api/interfaces/repository";

/** What a log of operations knows of changesets that have left the store. Ask it under the locks. */
export interface OperationHistory {
  /** The hashes of those that were removed by the last operation which added this one. */
  removedFor(id: string): readonly string[];
  /** The absolute paths of the bundles that bring back these hashes or prefixes, in the order for adding them. */
  bundlesWith(ids: readonly string[]): readonly string[];
}

/** The undo extension contributes one. */
export const OPERATION_HISTORY: ExtensionPoint<(repo: Repository) => Promise<OperationHistory>> =
  "operation.history";
