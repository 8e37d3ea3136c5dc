import type { StandInLayout, StandInStore } from "@amalgam/repo/history/stand-ins";
import type { ExtensionPoint } from "./host.ts";
import type { Repository } from "./repository.ts";

export type {
  StandInDelivery,
  StandInFile,
  StandInStore,
  StreamedContents,
} from "@amalgam/repo/history/stand-ins";

/** Keeps the contents of chosen files outside the history, which has a small stand-in for each. */
export interface StandInProvider extends StandInLayout {
  open(repo: Repository): StandInStore;
}

/** The last provider that is contributed is the one in use. */
export const STAND_INS: ExtensionPoint<StandInProvider> = "repository.stand-ins";
