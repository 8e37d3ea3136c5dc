declare const AMALGAM_VERSION: string;

/** Our own version, which the build fills in from package.json. */
export const VERSION: string = AMALGAM_VERSION;

/** The release of Mercurial whose behaviour we follow. */
export const MERCURIAL_VERSION = "7.1.2";
