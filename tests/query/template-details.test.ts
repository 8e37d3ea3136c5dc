import { transcriptTest } from "../support/compare.ts";
import { EVOLUTION, quoted, refusing, VARIED_HISTORY } from "./history.ts";

const HISTORY = "hg init; echo b > b; change a first; hg bookmark mark; hg copy a c; change a second";

const MISTAKES = [
  ...["{a=1}", "{(1, 2)}", "{files % 1}", "{short(node, 1)}", "{'a}", "{dict(rev, rev)}", "{word(1)}"],
  ...["{word(x, desc)}", "{max(rev)}", "{max(date)}", "{get(files, 'a')}", "{rev.x}", "{join(rev)}"],
  ...["{filter(rev)}", "{filter(date)}", "{date(files)}", "{desc + 1}"],
  ...["{search('(', desc)}", "{search('(?P<ctx>a)', desc)}", "{sub('(', '', desc)}", "{extdata('')}"],
  ...[
    "{extdata(none)}",
    "{extdata('none')}",
    "{pad(rev, 3, 'ab')}",
    "{localdate(date, 'x')}",
    "{fill(desc, x)}",
  ],
  ...["{files % '{file}' % '{file}'}", "{get(files % '{file}', 'a')}", "{shortest(node, x)}", "{mod(1, 0)}"],
];

transcriptTest("a mistake in a template is named", `${HISTORY}\n${refusing("hg log -r 1 -T", MISTAKES)}`);

const TEMPLATES = [
  "{1 + 2 * 3} {(7 - 1) / 4} {-rev} {'2' * 3} {short(node)} {upper(desc)}",
  '{if(rev, \\"a{rev}\\")} {if(rev, r\\"{rev}\\")} {r"\\n"} \\{rev} \\x41\\101',
  "{peerurls} {peerurls % '{name}={url};'} {peerurls.default.pushurl} {peerurls|json}",
  "{namespaces % '{namespace}:{names}:{builtin} '}",
  "{'x'|permissions} {'l'|permissions} {''|permissions} {'a/b'|slashpath} {'0 0'|shortdate} {date|age}",
  "{ifcontains('a', files % '{file}', 'y', 'n')} {filter(files % '{ifeq(file, \"a\", file)}')|json}",
  "{max(extras.branch)} {ifcontains('def', extras.branch, 'y')} {if(date, 'dated')} {min(files)|upper}",
  "{extdata('notes')} {revset('extdata(notes)')} {fill('a\\tb c d e f g', 10)}",
];

transcriptTest(
  "templates do arithmetic, and read paths, namespaces and outside data",
  `${HISTORY}
  printf '1 reviewed\\nunknown x\\n' > notes
  ${TEMPLATES.map((template) => `hg log -r 1 -T ${quoted(`${template}\\n`)}`).join("\n")}
  hg log -T '{extdata("live")}|' --config 'extdata.live=shell:echo 0 fresh'
  hg debugtemplate -v -r 0 -D word=x '{word}{pad(rev + 1, 3)|upper}\\n'
  hg debugtemplate -D word '{word}' # refused
  printf 'Title\\n=====\\n\\nSome \`\`code\`\` here::\\n\\n  kept   as is\\n\\n- one\\n- two\\n' > text; hg commit -qAl text
  hg log -r . -T '{rstdoc(desc, "plain")}{rstdoc(desc, "html")}'`,
  "[paths]\ndefault = /there\ndefault:pushurl = file:///elsewhere\n[extdata]\nnotes = notes\n",
);

transcriptTest(
  "map files include others, define aliases and name template files",
  `${HISTORY}
  mkdir maps; printf '%s\\n' 'entry = "{twice(rev)} {desc}"' '[templatealias]' 'twice(x) = "{x}{x}"' > maps/parts
  printf '%s\\n' '%include parts' 'changeset = "{entry}\\n"' 'header = "<{branch}>"' 'footer = "end\\n"' > maps/map-own
  hg log -T maps/map-own; hg log --config ui.style=maps/map-own -l 1
  printf '%s\\n' '%include map-cmdline.default' '[templates]' 'luser = "by {user|user}\\n"' > maps/map-more
  hg log -T maps/map-more -l 1
  printf '{rev} from a file\\n' > maps/plain; hg log -T maps/plain
  echo 'changeset = "open' > maps/map-bad; hg log -T maps/map-bad # refused
  echo 'other = "x"' > maps/map-bad; hg log -T maps/map-bad # refused
  hg log --config 'command-templates.log={rev}\\n'; hg log --config 'ui.logtemplate="{desc}\\n"'`,
);

const STYLES = ["default", "phases", "status", "bisect", "compact", "changelog", "xml"];
/** The entries that users' map files use or replace. */
const ENTRIES = "cset lnode luser ldate lfiles lfile_mods lfile_adds lfile_dels summary description";

transcriptTest(
  "the built-in styles look as Mercurial's do when quiet and in detail, and keep the names of their entries",
  `${VARIED_HISTORY}
  for style in ${STYLES.join(" ")}; do hg log -q -T $style --color=debug; hg log --debug -C -T $style -r 0:9 --hidden; done
  printf '%s\\n' '__base__ = map-cmdline.default' 'changeset = "${ENTRIES.replace(/\w+/g, "{$&}")}"' > map-all
  hg log -T ./map-all -r 1:4`,
  EVOLUTION,
);
