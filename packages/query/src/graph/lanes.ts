// The columns of a graph. Each lane holds the revision that the line in that column leads down to.

/** The character that a line is drawn with. An empty one makes the line end in `~`. */
export type LineStyle = string;

export interface Link {
  readonly rev: number;
  readonly style: LineStyle;
}

/** One node, and how the lanes change below it. At most one lane opens or closes in a step. */
export interface Step {
  /** The node's lane, and the number of lanes beside it, its own included. */
  readonly lane: number;
  readonly laneCount: number;
  /** -1, 0 or 1: how many lanes more there are below. */
  readonly growth: number;
  /** The lanes below that the node has lines to. */
  readonly targets: readonly number[];
}

export class Lanes {
  private lanes: Link[] = [];

  /** The style of each lane below the last node. */
  get styles(): LineStyle[] {
    return this.lanes.map((lane) => lane.style);
  }

  /** Like `advance`, for a node whose lane simply goes on in the same style. Gives that lane, or else -1. */
  advanceStraight(rev: number, parents: readonly Link[]): number {
    const lane = this.laneOf(rev);
    const isStraight =
      lane >= 0 &&
      parents.length === 1 &&
      parents[0].style === this.lanes[lane].style &&
      this.laneOf(parents[0].rev) < 0;
    if (isStraight) this.lanes[lane] = parents[0];
    return isStraight ? lane : -1;
  }

  /** Puts a node's parents in its place. One that opens more than two lanes takes several steps. */
  advance(rev: number, parents: readonly Link[]): Step[] {
    const { lanes } = this;
    let lane = this.laneOf(rev);
    if (lane < 0) lane = lanes.push({ rev, style: "|" }) - 1;
    let laneCount = lanes.length;
    const opened = parents.filter((parent) => this.laneOf(parent.rev) < 0);
    const joined = parents.filter((parent) => parent.rev !== rev && !opened.includes(parent));
    lanes.splice(lane, 1, ...opened);

    const steps: Step[] = [];
    let targets = joined.map((parent) => this.laneOf(parent.rev));
    for (let left = opened.length; ; left--, lane++, laneCount++, targets = []) {
      if (left > 0) targets.push(lane);
      if (left > 1) targets.push(lane + 1);
      steps.push({ lane, laneCount, growth: left > 2 ? 1 : lanes.length - laneCount, targets });
      if (left <= 2) return steps;
    }
  }

  closeEndedLanes(): void {
    this.lanes = this.lanes.filter((lane) => lane.style !== "");
  }

  private laneOf(rev: number): number {
    const { lanes } = this;
    for (let lane = 0; lane < lanes.length; lane++) if (lanes[lane].rev === rev) return lane;
    return -1;
  }
}
