import type { Config } from "amalgam-hg";

/** Templates by keyword. */
export type KeywordMaps = ReadonlyMap<string, string>;

const COMMON = { Revision: "{node|short}", Author: "{author|user}" };

const LIKE_CVS = {
  Date: "{date|utcdate}",
  RCSfile: "{file|basename},v",
  RCSFile: "{file|basename},v",
  Source: "{root}/{file},v",
  Id: "{file|basename},v {node|short} {date|utcdate} {author|user}",
  Header: "{root}/{file},v {node|short} {date|utcdate} {author|user}",
};

const LIKE_SUBVERSION = {
  Date: "{date|svnisodate}",
  Id: "{file|basename},v {node|short} {date|svnutcdate} {author|user}",
  LastChangedRevision: "{node|short}",
  LastChangedBy: "{author|user}",
  LastChangedDate: "{date|svnisodate}",
};

export function defaultMaps(config: Config): KeywordMaps {
  return new Map(
    Object.entries({ ...COMMON, ...(config.boolean("keywordset", "svn") ? LIKE_SUBVERSION : LIKE_CVS) }),
  );
}

/** Any `[keywordmaps]` at all replace the default ones. */
export function configuredMaps(config: Config): KeywordMaps {
  const items = config.items("keywordmaps");
  return items.length > 0 ? new Map(items) : defaultMaps(config);
}
