// What is fuzzed. No seed names a program or another host, so no mutation of one can reach either.

export interface Target {
  readonly name: string;
  /** Commands, and writes of the form `PATH < TEXT`, that make the valid seeds. */
  readonly setUp: readonly string[];
  /** The files to damage, one in each case. */
  readonly files?: RegExp;
  /** Texts to damage instead, which stand for `@` in a command, or else are its input. */
  readonly texts?: readonly string[];
  readonly commands: readonly string[];
  /** Whether the texts are requests to send to `hg serve`. */
  readonly isServed?: boolean;
  readonly hgrc?: string;
}

const HISTORY = [
  "a < 1\n2\n",
  "d/b < b\n",
  "commit -Am 0",
  "copy a c",
  "a < 1\n3\n",
  "commit -m 1",
  "bookmark one",
];
const FORKED = [...HISTORY, "update 0", "a < 1\n4\n", "commit -m 2"];
const EDITED = [...HISTORY, "copy a e", "remove c", "a < 5\n"];
const EVOLUTION = "[experimental]\nevolution = all";
const stopped = (name: string, steps: readonly string[], files: RegExp): Target => ({
  name,
  setUp: [...FORKED, ...steps],
  files,
  commands: ["summary", "resolve --tool :other --all", `${name} --continue`, `${name} --abort`],
});

const block = (text: string) => `\0\0\0${String.fromCharCode(text.length)}${text}`;
const request = (line: string, headers = "", body = "") =>
  `${line} HTTP/1.1\r\nHost: h\r\nConnection: close\r\n${headers}\r\n${body}`;

export const TARGETS: readonly Target[] = [
  { name: "revlog", setUp: HISTORY, files: /store\/.*\.i$/, commands: ["log -Gp", "verify", "annotate c"] },
  { name: "dirstate-v1", setUp: EDITED, files: /\.hg\/dirstate$/, commands: ["status -C", "commit -m x"] },
  {
    name: "dirstate-v2",
    hgrc: "[format]\nuse-dirstate-v2 = yes",
    setUp: EDITED,
    files: /\.hg\/dirstate/,
    commands: ["status -C", "commit -m x"],
  },
  {
    name: "bundle",
    setUp: [
      ...FORKED,
      ...["none-v1", "none-v2", "gzip-v2", "bzip2-v1", "zstd-v2"].map(
        (type) => `bundle -r 2 --base 0 -t ${type} ${type}.hg`,
      ),
      "debugstrip 2",
    ],
    files: /repo\/[^/]*\.hg$/,
    commands: ["log -p -R @", "unbundle @"],
  },
  {
    name: "patch",
    setUp: [
      ...HISTORY,
      "n < \0\x01",
      "commit -Am 2",
      "export -g -o 1.patch 1:2",
      "export -o 2.patch 1",
      "update 0",
    ],
    files: /\.patch$/,
    commands: ["import --bypass -m x @", "import -m x @"],
  },
  {
    name: "hgrc",
    setUp: [
      ...HISTORY,
      '.hg/hgrc < [diff]\ngit = 1\nunified = 2\n[x]\ny = "a b", c\n  d\n%unset y\n%include more\n[color]\nlog.tag = red\n',
    ],
    files: /\.hg\/hgrc$/,
    commands: ["config --source", "log -p -l1 --color always"],
  },
  {
    name: "revset",
    setUp: FORKED,
    texts: [
      "sort(0::tip and not merge(), '-date user') + .^~1 % 0",
      "limit(ancestors(one, depth=2), 1, 0) | 1#g[-1:2] - rev(1) & file('glob:d/*')",
      "followlines(a, 1:2, startrev=1) or grep(r'(?i)a+') or date('>2000-01-02') or 't' ## ip",
    ],
    commands: ["log -Gq -r @"],
  },
  {
    name: "template",
    setUp: FORKED,
    texts: [
      "{rev}:{node|short} {files % '{pad(file, 9, \"-\")} {size}'} {date(date, '%Y')} {rev * 2 / 1}\\n",
      "{sub(r'(.)', r'\\1', desc)} {dict(a=p1.rev, tags)|json} {fill(desc, 20)} {revset('::%d', rev)} {word(0, user)}",
    ],
    commands: ["log -T @"],
  },
  {
    name: "fileset",
    setUp: EDITED,
    texts: [
      "set:(added() or size('<1k')) and not 'd/{a,b}*' - grep('^1') + revs('0:1', modified()) & re:'[a-c]$'",
    ],
    commands: ["status -A @"],
  },
  {
    name: "wire requests",
    setUp: HISTORY,
    texts: [
      `hello\nbetween\npairs 81\n${"0".repeat(40)}-${"0".repeat(40)}lookup\nkey 3\ntiplistkeys\nnamespace 9\nbookmarks`,
      `batch\n* 0\ncmds 19\nheads ;known nodes=branchmap\ngetbundle\n* 3\ncommon 40\n${"0".repeat(40)}bundlecaps 4\nHG20cg 1\n1`,
    ],
    commands: ["-R . serve --stdio"],
  },
  {
    name: "command server",
    setUp: EDITED,
    texts: [
      `getencoding\nruncommand\n${block("log\0-r\0.\0-T\0{rev}")}runcommand\n${block("status\0-C")}`,
      `runcommand\n${block("debugrevspec\0tip")}runcommand\n${block("import\0--bypass\0-")}${block("--- a/a\n")}${block("")}`,
    ],
    commands: ["serve --cmdserver pipe"],
  },
  {
    name: "HTTP requests",
    setUp: HISTORY,
    isServed: true,
    texts: [
      request("GET /?cmd=batch", "X-HgArg-1: cmds=heads+%3Bknown\r\nX-HgArg-2: +nodes%3D\r\n"),
      request(
        "GET /?cmd=getbundle",
        "X-HgArg-1: bundlecaps=HG20&cg=1\r\nX-HgProto-1: 0.2 comp=zstd,zlib\r\n",
      ),
      request("POST /?cmd=lookup", "X-HgArgs-Post: 7\r\nContent-Length: 7\r\n", "key=tip"),
      request(
        "POST /?cmd=unbundle&heads=666f726365",
        "Expect: 100-continue\r\nTransfer-Encoding: chunked\r\n",
        "c\r\nHG20\0\0\0\0\0\0\0\0\r\n0\r\n\r\n",
      ),
      request("GET /annotate/tip/d%2Fb?style=json&revcount=2", "If-None-Match: x\r\n"),
      `HEAD /log?rev=a HTTP/1.1\r\n\r\n${request("GET /archive/tip.tar.gz")}`,
    ],
    commands: [],
  },
  {
    name: "names and caches",
    hgrc: EVOLUTION,
    setUp: [...FORKED, "tag v1", "commit --amend -m 3", "phase -p 0", "debugupdatecaches"],
    files: /\.hg\/(bookmarks|branch$|cache\/|store\/(phaseroots|obsstore|fncache))/,
    commands: ["log -G", "branches", "commit --amend -m 4"],
  },
  {
    ...stopped("merge", ["merge 1"], /merge\/state/),
    commands: ["resolve --tool :other --all", "commit -m x"],
  },
  stopped("rebase", ["rebase -s 2 -d 1"], /rebasestate$/),
  stopped("graft", ["graft 1"], /graftstate$/),
  stopped(
    "histedit",
    ["a < 5\n", "commit -m 3", "plan < pick 3\npick 2\n", "histedit 2 --commands plan"],
    /histedit-state$/,
  ),
  stopped("unshelve", ["a < 5\n", "shelve", "update 1", "unshelve"], /shelvedstate$|shelved\//),
  {
    name: "undo log",
    hgrc: "[extensions]\nundo =",
    setUp: [...FORKED, "commit --amend -m 3"],
    files: /operation-log\//,
    commands: ["undo --list", "undo", "redo"],
  },
];
