import { Encoding } from "@amalgam/base/encoding";
import { HgError } from "@amalgam/base/errors";
import { systemEncoding } from "@amalgam/base/platform/settings";
import type { Config } from "@amalgam/config/config";

/** The user's encoding: as given on the command line, else by `HGENCODING`, else by the locale or code page. */
export function encodingOf(config: Config, name?: string, mode?: string): Encoding {
  const { env } = config.surroundings;
  const locale = env.LC_ALL || env.LC_CTYPE || env.LANG || "";
  const ofLocale = /\.([^@]+)/.exec(locale)?.[1].replace(/^utf-?8$/i, "UTF-8");
  const chosenMode = mode || env.HGENCODINGMODE || "strict";
  if (chosenMode !== "strict" && chosenMode !== "replace" && chosenMode !== "ignore") {
    throw new HgError("input", `unknown encoding mode '${chosenMode}'`, {
      hint: "use strict, replace or ignore",
    });
  }
  const ofSystem = systemEncoding();
  return new Encoding(
    name || env.HGENCODING || (ofSystem ? undefined : ofLocale),
    chosenMode,
    env.HGENCODINGAMBIGUOUS === "wide",
    config.string("ui", "fallbackencoding") || undefined,
    ofSystem,
  );
}
