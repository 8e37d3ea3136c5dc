/** Grows by one with each release that adds to the extension API. Nothing is ever taken away. */
export const API_VERSION = 3;
