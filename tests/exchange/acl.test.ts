import { expect, test } from "vitest";
import { transcriptTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";
import { OPEN_TO_PUSHES, startServer } from "./servers.ts";

/** `rules TEXT` starts an empty server with them, and `as USER` pushes to it. */
const SEED = String.raw`
hooks() { printf '[hooks]\n'; for event in pretxnchangegroup prepushkey pretxncommit; do echo "$event.acl = python:hgext.acl.hook"; done; }
rules() { rm -rf ../s; hg init ../s; { hooks; printf "[acl]\nsources = push serve\n$1\n"; } > ../s/.hg/hgrc; }
as() { user=$1; shift; LOGNAME=$user hg push -q --new-branch ../s "$@"; }
hg init c; cd c; mkdir docs; touch docs/a; hg commit -qAm 0; hg branch -q stable; touch b.c; hg commit -qAm 1; hg bookmark -i mark
`;

transcriptTest(
  "acl allows and denies paths, branches and bookmarks to users and groups",
  String.raw`${SEED}
  rules '[acl.allow]'; as ann # refused
  rules '[acl.allow]\nsources = pull\n[acl]\nsources = pull'; as ann
  rules '[acl.allow]\ndocs/** = ann, @crew\n** = @crew\n[acl.groups]\ncrew = bob cat'; as ann # refused
  as ann -r 0; as cat
  rules '[acl.deny]\n**.c = !@crew\n[acl.groups]\ncrew = bob'; as ann # refused
  as bob
  rules '[acl.deny.branches]\nstable = *'; as ann # refused
  rules '[acl.allow.branches]\n* = bob\ndefault = ann'; as ann # refused
  rules '[acl.deny]\n** = @nobody-has-this'; as ann # refused
  rules '[acl.allow.bookmarks]\nmark = bob'; as ann -B mark # refused
  as bob -B mark; hg -R ../s bookmarks
  printf '[acl.deny]\ndocs/** = ann\n' > ../more; rules "config = $(dirname $PWD)/more"; as ann # refused
  as bob; cd ../s; hg update -q; echo x > docs/a; LOGNAME=ann hg commit -m 2 # refused`,
);

test("acl refuses by a rule that it cannot read, and does not take a visitor for the server's account", () => {
  const sandbox = new Sandbox();
  const output = sandbox.run(String.raw`${SEED} set +e
    printf '%%include gone\n' > ../nested; echo nonsense > ../broken
    for rule in 'config = ../gone' 'config = ../nested' 'config = ../broken' '[acl.deny]\nre:( = *'; do
      rules "$rule"; as ann 2> /dev/null && echo passed; hg -R ../s log -q
    done
    rules 'sources = bundle\n[acl.allow]'; hg bundle -qa ../all; hg -R ../s unbundle -q ../all 2> /dev/null && echo passed
    rules "[acl.allow.bookmarks]\n* = $(id -un)"; as $(id -un)`);
  expect(output).toBe("");
  const url = startServer(sandbox, "amalgam", `-R s ${OPEN_TO_PUSHES}`);
  sandbox.attempt(
    `cd c; hg bookmark -i new; hg push -B new ${url}; hg push -B new ${url} --config devel.legacy.exchange=bundle1`,
  );
  expect(sandbox.run("hg -R s bookmarks")).toBe("no bookmarks set\n");
});
