import { COMPUTED, type DefaultValue, type KnownItem, UNSET } from "./table.ts";

type PatternTable = Readonly<Record<string, readonly (readonly [RegExp, DefaultValue | KnownItem])[]>>;

const ANY_NAME = /^/;

/** Items whose names the user chooses. The first pattern that matches applies. */
export const PATTERN_ITEMS: PatternTable = {
  alias: [[ANY_NAME, COMPUTED]],
  auth: [[/\.(prefix|username|password|key|cert|schemes)$/, UNSET]],
  collections: [[ANY_NAME, UNSET]],
  color: [[ANY_NAME, UNSET]],
  "command-templates": [[/^oneline-summary\./, COMPUTED]],
  committemplate: [[ANY_NAME, UNSET]],
  decode: [[ANY_NAME, UNSET]],
  defaults: [[ANY_NAME, UNSET]],
  encode: [[ANY_NAME, UNSET]],
  extdata: [[ANY_NAME, UNSET]],
  extensions: [
    [/:required$/, false],
    [ANY_NAME, UNSET],
  ],
  graph: [[/\.(width|color)$/, UNSET]],
  help: [[/^hidden-(command|topic)\./, false]],
  "hgweb-paths": [[ANY_NAME, []]],
  hooks: [
    [/:run-with-plain$/, { type: "string", default: true }],
    [ANY_NAME, COMPUTED],
  ],
  hostfingerprints: [[ANY_NAME, []]],
  hostsecurity: [
    [/:fingerprints$/, []],
    [/:verifycertsfile$/, UNSET],
    [/:(minimumprotocol|ciphers)$/, COMPUTED],
  ],
  "merge-patterns": [[ANY_NAME, UNSET]],
  "merge-tools": [
    [/\.args$/, "$local $base $other"],
    [/\.(binary|checkchanged|checkconflicts|checkprompt|disabled|fixeol|gui|symlink)$/, false],
    [/\.check$/, []],
    [/\.mergemarkers$/, "basic"],
    [/\.priority$/, 0],
    [/\.(premerge|mergemarkertemplate)$/, COMPUTED],
    [ANY_NAME, UNSET],
  ],
  pager: [
    [/^attend-/, COMPUTED],
    [/^attend$/, []],
  ],
  "partial-merge-tools": [
    [/\.args$/, "$local $base $other"],
    [/\.disable$/, false],
    [/\.order$/, 0],
    [ANY_NAME, UNSET],
  ],
  paths: [[ANY_NAME, UNSET]],
  revsetalias: [[ANY_NAME, UNSET]],
  subpaths: [[ANY_NAME, UNSET]],
  templatealias: [[ANY_NAME, UNSET]],
  templateconfig: [[ANY_NAME, COMPUTED]],
  templates: [[ANY_NAME, UNSET]],
  ui: [
    [/^ignore(\.|$)/, UNSET],
    [/^interface\./, UNSET],
  ],
  websub: [[ANY_NAME, UNSET]],
};

/** The older name of an item, which still works. */
export const FORMER_NAMES: Readonly<Record<string, readonly [section: string, name: string]>> = {
  "command-templates.graphnode": ["ui", "graphnodetemplate"],
  "command-templates.log": ["ui", "logtemplate"],
  "command-templates.mergemarker": ["ui", "mergemarkertemplate"],
  "command-templates.pre-merge-tool-output": ["ui", "pre-merge-tool-output-template"],
  "experimental.evolution": ["experimental", "stabilization"],
  "experimental.evolution.allowdivergence": ["experimental", "allowdivergence"],
  "experimental.evolution.effect-flags": ["experimental", "effect-flags"],
  "format.revlog-compression": ["experimental", "format.compression"],
  "format.use-dirstate-v2": ["format", "exp-rc-dirstate-v2"],
  "rewrite.backup-bundle": ["ui", "history-editing-backup"],
  "server.bundle2.stream": ["experimental", "bundle2.stream"],
  "storage.revlog.optimize-delta-parent-choice": ["format", "aggressivemergedeltas"],
  "ui.username": ["ui", "user"],
  "web.allow-archive": ["web", "allow_archive"],
  "web.allow-pull": ["web", "allowpull"],
  "web.allow-push": ["web", "allow_push"],
};
