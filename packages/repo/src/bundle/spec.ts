// Bundle specifications, such as `zstd-v2;phases=yes`.
import { HgError } from "@amalgam/base/errors";
import { percentDecode, percentEncode } from "@amalgam/base/percent-encoding";
import type { Engine } from "@amalgam/base/streams/engines";
import { splitOnce } from "@amalgam/base/strings";
import type { Bundle } from "@amalgam/store/bundle/container";
import { readParts } from "@amalgam/store/bundle/parts";
import { readPackedHeader, unsupportedRequirements } from "./stream-receive.ts";

export interface BundleSpec {
  readonly engine: Engine;
  readonly format: "v1" | "v2" | "packed1";
  readonly parameters: ReadonlyMap<string, string>;
}

class BundleSpecError extends HgError {
  constructor(message: string) {
    super("input", message, { hint: "see 'hg help bundlespec' for supported values for --type" });
  }
}

const ENGINE_NAMES: Readonly<Record<Engine, string>> = {
  none: "none",
  zlib: "gzip",
  bzip2: "bzip2",
  zstd: "zstd",
};
/** Each name of a format, with the parameters that it stands for. */
const FORMATS: Readonly<Record<string, readonly [BundleSpec["format"], ...string[]]>> = {
  v1: ["v1"],
  v2: ["v2"],
  v3: ["v2", "cg.version=03", "phases=yes"],
  streamv2: ["v2", "stream=v2"],
  packed1: ["packed1"],
};

function engineNamed(name: string): Engine | undefined {
  return (Object.keys(ENGINE_NAMES) as Engine[]).find((engine) => ENGINE_NAMES[engine] === name);
}

function parseParameters(items: readonly string[]): Map<string, string> {
  return new Map(
    items.map((item) => {
      const [name, value] = splitOnce(item, "=");
      if (value === undefined)
        throw new HgError("abort", `invalid bundle specification: missing "=" in parameter: ${item}`);
      return [percentDecode(name), percentDecode(value)];
    }),
  );
}

function parseKind(kind: string, prefersSecondFormat: boolean): BundleSpec {
  const [first, second] = splitOnce(kind, "-");
  const engine = engineNamed(first);
  const [format, ...implied] = Object.hasOwn(FORMATS, second ?? first) ? FORMATS[second ?? first] : [];
  const parameters = parseParameters(implied);
  if (second === undefined) {
    if (engine) return { engine, format: prefersSecondFormat || engine === "zstd" ? "v2" : "v1", parameters };
    if (format) return { engine: format === "packed1" ? "none" : "bzip2", format, parameters };
    throw new BundleSpecError(`${kind} is not a recognized bundle specification`);
  }
  if (!engine) throw new BundleSpecError(`${first} compression is not supported`);
  if (!format) throw new BundleSpecError(`${second} is not a recognized bundle version`);
  if (format === "v1" && engine === "zstd")
    throw new BundleSpecError("compression engine zstd is not supported on v1 bundles");
  return { engine, format, parameters };
}

/** @param prefersSecondFormat Decides the format where only a compression is named. */
export function parseBundleSpec(text: string, prefersSecondFormat = true): BundleSpec {
  const [kind, ...items] = text.split(";");
  const named = parseKind(kind, prefersSecondFormat);
  const spec = { ...named, parameters: new Map([...named.parameters, ...parseParameters(items)]) };
  const stream = spec.parameters.get("stream") ?? "v2";
  if (stream !== "v2") throw new BundleSpecError(`stream version ${stream} is not supported`);
  const missing = unsupportedRequirements(spec.parameters.get("requirements")?.split(",") ?? []);
  if (missing.length > 0)
    throw new BundleSpecError(`missing support for repository features: ${missing.join(", ")}`);
  return spec;
}

/** The specification that describes an open bundle. */
export function specOf({ format, engine, body }: Bundle): string {
  const requiring = (names: string) => percentEncode(`requirements=${names}`);
  if (format === "files") return `none-packed1;${requiring(readPackedHeader(body).requirements.join(","))}`;
  if (format === "changegroup") return `${ENGINE_NAMES[engine]}-v1`;
  const parameters: string[] = [];
  let hasChangegroup = false;
  for (const part of readParts(body)) {
    if (part.type === "stream2")
      return `none-v2;stream=v2;${requiring(percentDecode(part.parameters.get("requirements") ?? ""))}`;
    if (part.type === "obsmarkers")
      parameters.push("obsolescence=yes", ...(part.isMandatory ? [] : ["obsolescence-mandatory=no"]));
    if (part.type !== "changegroup") continue;
    hasChangegroup = true;
    if (part.parameters.get("version") === "03") parameters.push("cg.version=03");
  }
  return [`${ENGINE_NAMES[engine]}-v2`, ...(hasChangegroup ? [] : ["changegroup=no"]), ...parameters].join(
    ";",
  );
}
