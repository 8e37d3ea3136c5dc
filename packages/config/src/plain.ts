import type { Environment } from "@amalgam/base/ui";

const PLAIN_UI_ITEMS = new Set([
  "debug",
  "fallbackencoding",
  "logtemplate",
  "message-output",
  "quiet",
  "slash",
  "statuscopies",
  "style",
  "traceback",
  "verbose",
]);

function namesIn(variable: string | undefined): string[] {
  return (variable ?? "").trim().split(",");
}

/** Whether `HGPLAIN` or `HGPLAINEXCEPT` asks for output that scripts can rely on, for one feature if given. */
export function isPlain(env: Environment, feature?: string): boolean {
  if (env.HGPLAIN === undefined && env.HGPLAINEXCEPT === undefined) return false;
  if (feature === "strictflags" && !namesIn(env.HGPLAIN).includes("+strictflags")) return false;
  return feature === undefined || !namesIn(env.HGPLAINEXCEPT).includes(feature);
}

/** Whether plain mode drops this item from files. */
export function isDroppedWhenPlain(env: Environment, section: string, name: string): boolean {
  if (!isPlain(env)) return false;
  if (section === "ui") return PLAIN_UI_ITEMS.has(name);
  if (section === "alias" || section === "revsetalias" || section === "templatealias")
    return isPlain(env, section);
  return section === "defaults" || section === "commands" || section === "command-templates";
}
