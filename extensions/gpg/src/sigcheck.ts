import { defineCommand } from "amalgam-hg";
import { allSignatures, signersOf } from "./signatures.ts";

export default defineCommand({
  name: "sigcheck",
  summary: "check every signature of one changeset",
  usage: "REV",
  description:
    "As in Mercurial, the exit code is 0 even if there is no valid signature, so a script must read the output.",
  arguments: { min: 1, max: 1 },
  async run(call) {
    const { repo, ui, args } = call;
    const { id, shortId } = repo.changeset(args[0]);
    const signers: string[] = [];
    for (const signature of allSignatures(repo))
      if (signature.id === id) signers.push(...(await signersOf(call, signature)));
    if (signers.length === 0) ui.write(`no valid signature for ${shortId}\n`);
    else ui.write(`${shortId} is signed by:\n${signers.map((signer) => ` ${signer}\n`).join("")}`);
  },
});
