import { HgError } from "@amalgam/base/errors";
import { Misuse } from "@amalgam/base/misuse";

/** The outcome of a rewrite would lose or expose work. It is the fault of whoever planned the rewrite. */
export class BrokenInvariant extends Misuse {
  constructor(
    private readonly operation: string,
    private readonly reason: string,
    readonly extension?: string,
  ) {
    const who = extension === undefined ? "" : `extension '${extension}' `;
    super("state", `${who}cannot finish ${operation}: ${reason}`, {
      hint: "no changeset has been removed or made obsolete",
    });
  }

  /** The same refusal, naming the extension, unless one that was nearer to it is named already. */
  by(extension: string): BrokenInvariant {
    return this.extension === undefined ? new BrokenInvariant(this.operation, this.reason, extension) : this;
  }
}

/** An extension refused the last step. As after a broken invariant, the work that led to it is not kept. */
export class VetoedReplacement extends HgError {
  constructor(veto: HgError) {
    super(veto.kind, veto.message, { hint: veto.hint, cause: veto });
  }
}
