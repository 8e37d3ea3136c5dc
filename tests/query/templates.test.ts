import { expect, test } from "vitest";
import { comparisonTest } from "../support/compare.ts";
import { expectSameAnswers, quoted, repositoryWith, VARIED_HISTORY } from "./history.ts";

const TEMPLATES = [
  "{activebookmark}|{currentbookmark}|{author}|{bisect}",
  "{bookmarks}|{branch}|{branches}|{changessincelatesttag}",
  "{children}|{date}|{desc}|{diffstat}|{extras}",
  "{file_adds}|{file_copies}|{file_copies_switch}",
  "{file_dels}|{file_mods}|{files}|{graphnode}|{graphwidth}",
  "{index}|{instabilities}|{latesttag}|{latesttagdistance}",
  "{namespaces}|{negrev}|{node}|{obsolete}|{onelinesummary}",
  "{p1}|{p1node}|{p1rev}|{p2}|{p2node}|{p2rev}|{parents}",
  "{path}|{phase}|{phaseidx}|{manifest}",
  "{predecessors}|{reporoot}|{size}|{status}|{subrepos}",
  "{successorssets}|{tags}|{termwidth}|{verbosity}",
  "{whyunstable}|{obsfate}",
  "{dict(activebookmark,author,bisect,bookmarks,branch,branches,children,date,desc,extras,file_adds,file_copies,files,instabilities,latesttag,namespaces,negrev,p1,parents,manifest)|json}",
  "{dict(predecessors,successorssets,whyunstable,obsfate,tags)|json}",
  "{dict(rev,date,desc,files,extras,x=1-500,n=negrev)|cbor|hex}",
  '{succsandmarkers % "{obsfateverb(successors, markers)} {join(obsfateoperations(markers), ", ")} {successors} {successors % "{rev}"} {obsfateusers(markers)} {obsfatedate(markers)} {min(obsfatedate(markers))|isodate} {max(obsfatedate(markers))|hgdate} {obsfatedate(markers) % "{date|isodate}"}"}',
  '{successorssets % "{successorset % "{node|short}"}"}',
  ' {predecessors % "{rev}"} {whyunstable % "{instability}/{reason}/{rev}/{desc}"}',
  '{files % "{status} {size} {path} {file}\\n"}{files("**") % "{status}{path} "}',
  '{file_copies % "{path}{size}{status}"}',
  "{desc|addbreaks}{desc|escape}{desc|xmlescape}{desc|fill68}",
  "{desc|fill76}{desc|firstline}{desc|lower}{desc|upper}",
  "{desc|nonempty}{desc|obfuscate}{desc|revescape}",
  "{desc|urlescape}{desc|tabindent}{desc|stringescape}",
  "{desc|utf8}{desc|count}{desc|splitlines}{desc|short}",
  "{author|domain}|{author|email}|{author|emailuser}",
  "{author|person}|{author|user}|{author|hex}|{bisect|shortbisect}",
  "{mailmap(author)}",
  "{date|hgdate}|{date|isodate}|{date|isodatesec}",
  "{date|rfc3339date}|{date|rfc822date}|{date|shortdate}",
  '{date|date}|{date(date,"%Y %s %z")}|{localdate(date)}',
  '{localdate(date,"+0230")|date}|{localdate(date,3600)}',
  '{date.unixtime}|{date % "{tzoffset}"}',
  '{files|commondir}|{files % "{file|basename},{file|dirname},{file|stripdir},{relpath(file)};"}',
  "{files|reverse}|{files|count}|{files|stringify}",
  '{fill(desc,20)}|{fill(desc,12,"> ","  ")}|{fill(desc,3)}',
  '{indent(desc,"> ")}|{indent(desc,"> ","")}',
  '{pad(rev,5)}|{pad(desc,8,"-",True,True)}|{pad(desc,8,truncate=yes)}',
  "{pad(author,30,left=1)}|{pad(rev,0)}",
  '{filter(desc|splitlines)}|{filter(extras, ifeq(key,"branch","","x"))}',
  '{filter(files, startswith("d",file))}|{filter(revset("0:5"),ifeq(mod(rev,2),1,"t"))}',
  "{filter(namespaces)}",
  '{join(parents,",")}|{join(bookmarks)}|{join(extras,";")}',
  '{join("abc","-")}|{join(namespaces,",")}|{join(latesttag,",")}',
  '{join(children,",")}|{join(p1,",")}|{join(manifest,",")}',
  "{shortest(node)}|{shortest(node,0)}|{node|short|shortest}",
  '{shortest("zz")}|{shortest(node,1)}|{shortest("f")}',
  "{formatnode(node)}",
  '{search("(\\w+) (?P<x>\\w+)?",desc)}|{search("(\\w+) (?P<x>\\w+)?",desc) % "{0},{1},{2},{x}"}',
  '{search("o",desc)|json}|{if(search("o",desc),"y","n")}',
  '{if(search("o",desc), search("(?P<x>o)",desc).x)}',
  '{word(0,desc)}|{word(-1,desc)}|{word(1,desc,"o")}',
  '{word(50,desc)}|{strip(desc,"fm")}|{sub("(.)o",r"\\1\\1",desc)}',
  '{startswith("m",desc)}|{separate(",",tags,bookmarks,"",rev)}',
  '{revset("parents(%d)",rev)}|{revset("%d",rev)|json}',
  '{revset("desc(%s)",desc|firstline)}|{revset("%ld",revset("1:3"))}',
  '{revset("%r","1+2") % "{revision}{desc}"}|{ifcontains(rev,revset("::5"),"y","n")}',
  '{subsetparents(rev,revset("all()"))}|{subsetparents(rev,revset("0+2+4+6+12"))}',
  '{subsetparents(rev,revset("1+3+6+5"))}',
  '{latesttag("re:v1") % "{tag}{distance},{changes} "}',
  '{latesttag("v2")}|{latesttag("literal:x")}',
  '{diff()}{diff("a")}{diff("","a")}',
  '{config("ui","username")}|{config("a","b")}|{config("a","b","c")}',
  '{configbool("a","b")}|{configbool("a","b",true)}',
  '{configint("a","b",4)}|{configint("a","b")}|{config("ui","merge")}',
  '{dict(a=1,b=rev)}|{dict(a=1) % "{key}{value}"}',
  '{dict(rev).rev}|{dict()|json}|{get(extras,"branch")}',
  '{min(extras)}|{max("abc")}|{if(files, max(files % "{file}x"))}',
  '{if(0,"t","f")}{if(true,"t","f")}{if(no,"t","f")}',
  '{if(zz,"t","f")}{if(p1,"t","f")}{if(tags,"t","f")}',
  '{if("{tags}","t","f")}{if(negrev,"t","f")}{if(tags % "","t","f")}',
  '{ifcontains("o",desc,"t","f")}{ifcontains("a",files,"t","f")}',
  '{ifcontains(1,parents,"t","f")}',
  '{label("red",rev)}{label(red,desc)}{p1.desc}{p1.p1.rev}',
  '{parents % "{rev}{desc}{originalnode|short}"}{children % "{child}"}',
];

const MISTAKES = [
  "{rev",
  "{succsandmarkers}",
  "{rev|nothing}",
  "{branch|shortdate}",
  "{rev % 'a'}",
  "{pad(rev)}",
  "{1/0}",
  "{revset('%d', 99)}",
];

const ONE_CHANGESET = "hg init; touch a b; hg commit -qAm 'caf\u00e9'";

comparisonTest("keywords, filters and functions give what Mercurial's do", () => {
  const transcript = expectSameAnswers(repositoryWith(VARIED_HISTORY), [
    `hg log --hidden -T ${quoted(TEMPLATES.map((template) => `${template}\\n`).join(""))}`,
    "hg log -r 9 -T '{obsfate}' -v",
    "hg log -r 'wdir() + null' -T '{rev} {p1} {files} {file_copies} {bookmarks} {onelinesummary} {phase}\\n'",
    ...MISTAKES.map((template) => `hg log -r 1 -T ${quoted(template)}`),
  ]);
  // One error would end the long template early, and hide everything after it.
  expect(transcript.slice(0, transcript.indexOf("$ hg log -r 9"))).not.toMatch(/^\[\d+\]$/m);
});

comparisonTest("the built-in styles and data formats look as Mercurial's do", () => {
  const styles = ["default", "phases", "status", "bisect", "compact", "changelog", "xml", "json"];
  expectSameAnswers(repositoryWith(VARIED_HISTORY), [
    ...styles.flatMap((style) => ["", "-v"].map((mode) => `hg log -C --color=debug -T ${style} ${mode}`)),
    "hg log -T 'json(rev, diffstat, copies)' -C -r 0:2",
    "hg log -T cbor -r 0:2 | od -An -tx1",
    "hg bookmarks -T debug",
  ]);
});

comparisonTest("a map file can replace and use the entries of a built-in style", () => {
  const replaced = `cset lnode lphase luser ldate ltroubles lobsfate lfile_mods lfile_adds lfile_dels
    lfile_copies_switch summary description lbisect lshortbisect lauthor ldesc branch parent manifest extra`
    .split(/\s+/)
    .map((name) => `'${name} = "<${name}>"'`);
  const styles = ["default", "phases", "status", "bisect", "compact"];
  const maps = styles.map(
    (style) =>
      `printf '%s\\n' '%include map-cmdline.${style}' '[templates]' ${replaced.join(" ")} > .hg/${style}`,
  );
  const using = `printf '%s\\n' '%include map-cmdline.bisect' '[templates]' \
    'changeset = "{labelcset(rev)}{bisectlabel}{lshortbisect}{lphase}"' > .hg/using`;
  expectSameAnswers(repositoryWith([VARIED_HISTORY, ...maps, using].join("\n")), [
    ...styles.flatMap((style) =>
      ["", "-q", "--debug"].map((mode) => `hg log -Cr 2 --style .hg/${style} ${mode}`),
    ),
    "hg log --color=debug --style .hg/using",
  ]);
});

comparisonTest("map files, named templates and encodings work as in Mercurial", () => {
  const setUp = `${ONE_CHANGESET}
    printf '%s\\n' '__base__ = map-cmdline.default' 'cset = "<{rev}>"' > map-based
    printf '%s\\n' 'changeset = "{files}"' 'start_files = "["' 'file = "{file},"' 'last_file = item' > map-list
    echo '{file}]' > item; echo 'A <a@example.com> <test@example.com>' > .mailmap`;
  const hgrc =
    "[templates]\nrow = {short2(node)}\nrow:docheader = <\nrow:docfooter = >\n[templatealias]\nshort2(n) = shortest(n, 2)\n";
  expectSameAnswers(repositoryWith(setUp, hgrc), [
    "hg log -T ./map-based",
    "hg log --style map-list",
    "hg log --style missing",
    "hg log -T row",
    "A=1 B=2 hg log -T '{envvars}' --config experimental.exportableenviron=B,UNSET",
    "HGENCODING=ascii hg log -T '{desc} {desc|json} {desc|utf8|hex} {desc|upper} {mailmap(author)}'",
    "HGENCODING=latin-1 hg log -T '{desc|upper} {desc|obfuscate} {pad(desc, 6)}|'",
  ]);
});

test("templates that lead back to themselves end in an error", () => {
  const sandbox = repositoryWith(ONE_CHANGESET, "[templates]\nfile = {files}\nloop = {loop}\n");
  expect(sandbox.attempt("hg log -T '{loop}'").output).toBe(
    "abort: recursive reference 'loop' in template\n",
  );
  expect(sandbox.attempt("hg log -T '{files}'").output).toBe(
    "hg: parse error: templates refer to each other without end\n",
  );
  expect(sandbox.attempt(`hg log -T '${'{"'.repeat(3000)}'`).output).toContain(
    "nested more than 400 levels deep",
  );
});
