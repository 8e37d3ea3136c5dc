// What the page and the server say to each other, as JSON. Every request is a POST.

export interface PlanRow {
  readonly id: string;
  verb: string;
  /**
   * The message, if the user has changed it. It stands for the folds after the row too, except for those that were
   * reworded themselves: their messages follow it.
   */
  edited?: string;
}

export interface DescribedRow extends PlanRow {
  readonly message: string;
  readonly user: string;
}

export interface Calls {
  /** Trades the one-time token for the secret that every other call carries. */
  open: { request: { token: string }; reply: { secret: string } };
  plan: {
    request: object;
    reply: { root: string; rows: DescribedRow[]; verbs: { name: string; help: string }[] };
  };
  diff: { request: { id: string }; reply: { diff: string } };
  preview: {
    request: { rows: PlanRow[] };
    reply: { conflicts: { id: string; paths: readonly string[] }[]; changesets: number };
  };
  apply: { request: { rows: PlanRow[] }; reply: { outcome: string } };
  cancel: { request: object; reply: { outcome: string } };
}
