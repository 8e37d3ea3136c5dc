import type { WholeTexts } from "@amalgam/accelerator/accelerator";
import { toText } from "@amalgam/base/bytes";
import { isHgError } from "@amalgam/base/errors";
import type { RevlogContext } from "./context.ts";
import type { RevlogFiles } from "./revlog-files.ts";

const BLOCK_SIZE = 64;
/** A block is read once this many of its revisions have been asked for in a row. */
const REQUESTS_BEFORE_BLOCK = 12;

/** Notices a walk over the changelog, and has the accelerator read and check its texts a block at a time. */
export class ReadAhead {
  private first = -1;
  private requests = 0;
  private texts: WholeTexts | undefined;

  constructor(
    private readonly files: RevlogFiles,
    private readonly context: RevlogContext,
  ) {}

  /** Undefined where the revision has to be read on its own. */
  text(rev: number): string | undefined {
    const position = rev & (BLOCK_SIZE - 1);
    if (rev - position !== this.first) {
      // A walk that has used most of one block will want the next.
      this.requests = this.requests > BLOCK_SIZE / 2 ? REQUESTS_BEFORE_BLOCK - 1 : 0;
      this.first = rev - position;
      this.texts = undefined;
    }
    if (++this.requests === REQUESTS_BEFORE_BLOCK) this.texts = this.readBlock();
    if (!this.texts) return undefined;
    const { texts, bounds } = this.texts;
    const start = 2 * position < bounds.length ? bounds[2 * position] : -1;
    if (start < 0) return undefined;
    const end = bounds[2 * position + 1];
    return typeof texts === "string" ? texts.slice(start, end) : toText(texts, start, end);
  }

  private readBlock(): WholeTexts | undefined {
    try {
      const { accelerator, earlier } = this.context;
      const run = accelerator && this.files.run(this.first, BLOCK_SIZE);
      const decode = () => run && accelerator.readWholeTexts(run);
      if (!run || !earlier) return decode();
      const key = `${this.first} ${run.count} ${this.files.index.id(this.first)}`;
      return earlier.derive(key, [run.entries, run.chunks], decode, ({ texts }) => texts.length);
    } catch (error) {
      // The damage may be in a revision that nobody asks for.
      if (isHgError(error, "storage")) return undefined;
      throw error;
    }
  }
}
