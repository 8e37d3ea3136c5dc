/** An answer as it is; a bundle in it is compressed with zlib. */
export const PLAIN_TYPE = "application/mercurial-0.1";
/** An answer that starts with the name of its compression. */
export const FRAMED_TYPE = "application/mercurial-0.2";
export const ERROR_TYPE = "application/hg-error";

/** The compressions that a client reads, from the features that it has named. */
export function acceptedEngines(features: readonly string[]): string[] {
  const named = features.find((feature) => feature.startsWith("comp="));
  return named?.slice("comp=".length).split(",") ?? ["zlib", "none"];
}
