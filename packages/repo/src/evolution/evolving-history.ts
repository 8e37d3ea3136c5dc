import type { NodeId } from "@amalgam/base/node-id";
import type { Changeset } from "../history/changeset.ts";
import type { History } from "../history/history.ts";
import type { Obsolescence } from "./obsolescence.ts";
import type { Phases } from "./phases.ts";
import type { View, Visibility } from "./visibility.ts";

/** A history with phases and obsolescence markers, and the views that follow from them. */
export interface EvolvingHistory extends History {
  readonly phases: Phases;
  /** The changesets whose phase was asked for by name, and so is not corrected when they replace others. */
  readonly chosenPhases: Set<NodeId>;
  readonly obsolescence: Obsolescence;
  /** Changes whenever changesets, phases or markers do, for those who keep something derived from them. */
  readonly historyState: string;

  readonly visibility: Visibility;
  /** Which changesets lookups, heads, branches and tags take into account. */
  view: View;
  /** The newest changeset in view. */
  readonly tip: Changeset;
  /** Whether a view has the changeset. */
  has(id: NodeId, view?: View): boolean;
  /** Like a lock, this lasts until an asynchronous body has finished. */
  withView<Result>(view: View, body: () => Result): Result;
}
