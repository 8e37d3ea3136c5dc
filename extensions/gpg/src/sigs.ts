import { type Changeset, defineCommand } from "amalgam-hg";
import { allSignatures, signersOf } from "./signatures.ts";

export default defineCommand({
  name: "sigs",
  summary: "list the changesets that have a valid signature, with their signers",
  arguments: { max: 0 },
  async run(call) {
    const { repo, ui } = call;
    const signed: { changeset: Changeset; signer: string }[] = [];
    for (const signature of allSignatures(repo)) {
      const changeset = repo.find(signature.id);
      if (changeset?.id !== signature.id || changeset.hidden)
        ui.warn(`${signature.place} node does not exist\n`);
      else for (const signer of await signersOf(call, signature)) signed.push({ changeset, signer });
    }
    for (const { changeset, signer } of signed.sort(
      (left, right) => right.changeset.rev - left.changeset.rev,
    ))
      ui.write(`${signer.padEnd(30)} ${`${changeset.rev}`.padStart(5)}:${changeset.id}\n`);
  },
});
