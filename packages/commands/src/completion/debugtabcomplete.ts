import { defineBuiltin } from "../definition/define.ts";
import { offersFor } from "./offers.ts";
import { unquoted } from "./typed-line.ts";

export default defineBuiltin({
  summary: "list what could complete the last word of a command line, for shells",
  usage: "-- WORD...",
  description: `The words are those after 'hg', quoted as they were typed. The first line printed is 'words',
'paths', or 'anything' for the shell's own files. Each further one has a word, a tab and a description.`,
  repository: "optional",
  arguments: { min: 1 },
  async run({ ui, session, args }) {
    const { kind, offers } = await offersFor(session, args.map(unquoted));
    const lines = offers
      .filter(([word]) => !/\p{Cc}/u.test(word))
      .map(([word, meaning = ""]) => `${word}\t${meaning.replace(/\s+/g, " ")}\n`);
    ui.write(`${kind}\n${lines.join("")}`);
  },
});
