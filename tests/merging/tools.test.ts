import { transcriptTest } from "../support/compare.ts";

const CONFLICT = `hg init; seq 5 > f; hg commit -qAm base; sed -i s/3/other/ f; hg commit -m other
  hg update -q 0; sed -i s/3/local/ f; hg commit -qm local; again() { hg update -qC 2; rm -f f.*; }`;
const TOOLS = `[merge-tools]
take.executable = sh
take.args = -c 'sed "s/$/\\r/" $0 > $1' $other $output
idle.executable = true
absent.executable = no-such-program
[partial-merge-tools]
half.executable = sh
half.args = -c 'sed -i s/local/other/ $0' $local
half.patterns = f
half.disable = yes
`;

transcriptTest(
  "an outside tool is announced, checked and has its line ends put right",
  `${CONFLICT}
  hg merge -t take --config merge-tools.take.fixeol=1 --config 'command-templates.pre-merge-tool-output={path} {local.name} {other.node|short}\\n'; od -c f
  again; answer n merge -t idle --config merge-tools.idle.check=changed; hg resolve -l
  again; answer y merge -t idle --config merge-tools.idle.check=prompt; hg resolve -l
  again; hg merge -t false; again; hg merge --config ui.merge= --config merge-patterns.f=absent --config merge-tools.take.priority=9; cat f
  again; hg merge --config partial-merge-tools.half.disable=no; cat f
  again; hg merge --config partial-merge-tools.half.disable=no --config partial-merge-tools.half.executable=false # refused`,
  TOOLS,
);

transcriptTest(
  "resolve lists, marks and merges again",
  `${CONFLICT}
  hg resolve -m # refused
  hg merge -q -t :merge3; cat f
  hg resolve # refused
  hg resolve -m -u # refused
  hg resolve -a f # refused
  hg resolve -m nothing; hg resolve -l -Tjson; hg resolve -ln
  hg resolve -m --config commands.resolve.mark-check=abort # refused
  hg resolve -m f --config commands.resolve.mark-check=warn; hg resolve -u; hg debugmergestate -Tjson
  hg resolve f --config commands.resolve.explicit-re-merge=1 # refused
  answer n resolve -m --config commands.resolve.confirm=1 # refused
  for tool in :merge-local :merge-other :forcedump; do hg resolve -t $tool f; cat f; done`,
);

transcriptTest(
  "binary files, links and flags are merged by asking",
  `hg init; printf '\\0a' > bin; ln -s a link; echo a > mode; echo a > kind; hg commit -qAm base
  printf '\\0b' > bin; ln -sf b link; chmod +x mode; rm kind; ln -s b kind; echo x > both; chmod +x both; hg commit -qAm other
  hg update -q 0; printf '\\0c' > bin; ln -sf c link; echo b >> mode; echo c > kind; echo x > both; hg commit -qAm local
  hg merge; hg resolve -l; hg merge --abort
  answer 'o l u l' merge --config ui.merge=; hg resolve -l; hg diff --git`,
);
