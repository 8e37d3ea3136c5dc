import { expect, test } from "vitest";
import { hasMercurial, Sandbox } from "../support/sandbox.ts";
import { SHOP, searchFor, visitor } from "./support.ts";

const JSON_PAGES =
  `log log/1 shortlog?revcount=2 graph graph/3 rev/0 rev/1 rev/3 rev/tip rev/feature%252Fwords file
  file/1/src file/tip/prices file/0/logo manifest/0 log/tip/prices filelog/1/offers log/tip/logo
  log/tip/prices?linerange=4:6 annotate/tip/offers annotate/0/logo diff/1/prices diff/3/logo comparison/1/prices
  comparison/3/prices?context=full tags bookmarks branches summary rev/nothing file/1/nothing`.split(/\s+/);
const SEARCHES = ["PRICE add", "1.0", "0::1", "branch(stable) or tag()", "till.js", "not a word of it"];
const RAW_PAGES =
  `rev/0 rev/1 rev/3 diff/1/prices file/1 file/1/src file/tip/prices file/0/logo annotate/tip/offers log
  log?rev=price graph tags branches bookmarks rev/nothing`.split(/\s+/);
const STATUSES =
  `?cs=1 ?f=1;file=prices ?cmd=file&node=1&file=prices gitweb-log rev/null atom-log rss-tags nothing
  ?cmd=nothing annotate/1 log/0/offers log/tip/prices?linerange=1 archive/1.tar.xz archive/1.zip/nothing help
  help/nothing`.split(/\s+/);

test.skipIf(!hasMercurial)("programs get the answers that Mercurial's server gives", async () => {
  const sandbox = new Sandbox();
  sandbox.run(SHOP);
  const servers = [visitor(sandbox, "-R shop"), visitor(sandbox, "-R shop", "mercurial")];
  const expectSame = async (path, digest) => {
    const answers = await Promise.all(servers.map((server) => server.open(path)));
    const [ours, theirs] = answers.map((answer) => [answer.status, digest(answer)]);
    expect.soft(ours, path).toEqual(theirs);
  };
  const withoutHost = ({ text }) => text.replace(/http:\/\/[^/]+/g, "");
  for (const path of [
    ...JSON_PAGES.map((page) => `json-${page}`),
    ...SEARCHES.map((query) => searchFor(query)),
  ])
    await expectSame(path, (answer) => JSON.parse(withoutHost(answer)));
  for (const page of RAW_PAGES)
    await expectSame(`raw-${page}`, ({ text, headers }) => [
      text,
      headers["content-type"].toLowerCase(),
      headers["content-disposition"],
    ]);
  for (const path of STATUSES) await expectSame(path, () => "");
  for (const path of ["tip.tar.gz", "1.0.zip", "1.tar.bz2/src"])
    await expectSame(`archive/${path}`, ({ headers }) => [
      headers["content-type"],
      headers["content-disposition"],
    ]);
  for (const path of ["atom-log", "atom-tags", "atom-branches", "atom-bookmarks"])
    await expectSame(path, (answer) => withoutHost(answer).match(/<id>.*<\/id>/g));
});
