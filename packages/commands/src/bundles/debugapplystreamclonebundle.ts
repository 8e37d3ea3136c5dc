import { HgError } from "@amalgam/base/errors";
import { receivePackedBundle } from "@amalgam/repo/bundle/stream-receive";
import { defineBuiltin } from "../definition/define.ts";
import { withNamedBundle } from "./named-bundle.ts";

export default defineBuiltin({
  summary: "fill an empty repository from a packed bundle",
  usage: "FILE",
  arguments: { min: 1, max: 1 },
  run: ({ repo, session, args }) =>
    withNamedBundle(session, args[0], ({ format, body }) => {
      if (format !== "files")
        throw new HgError("input", `${args[0]} is not a packed bundle`, { hint: 'use "hg unbundle"' });
      receivePackedBundle(repo, body);
    }),
});
