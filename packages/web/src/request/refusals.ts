// Refusals that a page can explain. Their messages are Mercurial's, and go to programs.
import { HttpRefusal } from "@amalgam/exchange/server/access";
import type { Changeset } from "@amalgam/repo/history/changeset";

export class ExplainedRefusal extends HttpRefusal {
  /** @param explanation Whole sentences, for a person. */
  constructor(
    status: number,
    message: string,
    readonly explanation: string,
  ) {
    super(status, message);
  }
}

export class UnknownRepository extends ExplainedRefusal {
  constructor() {
    super(404, "repository not found", "There is no repository at this address.");
  }
}

export class UnknownPage extends HttpRefusal {}

export class UnknownRevision extends HttpRefusal {
  constructor(readonly symbol: string) {
    super(404, `unknown revision '${symbol}'`);
  }
}

export class MissingFile extends HttpRefusal {
  constructor(
    readonly changeset: Changeset,
    readonly path: string,
    message = `${path}@${changeset.id}: not found in manifest`,
  ) {
    super(404, message);
  }
}
