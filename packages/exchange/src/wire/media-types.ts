/** An answer as it is; a bundle in it is compressed with zlib. */
export const PLAIN_TYPE = "application/mercurial-0.1";
/** An answer that starts with the name of its compression. */
export const FRAMED_TYPE = "application/mercurial-0.2";
export const ERROR_TYPE = "application/hg-error";
