// How much one request may cost. A worker answers nobody else while it works.

export const MILLISECONDS = { answer: 10_000, search: 3000, diff: 3000, highlight: 1000 } as const;

export const MOST_CHANGESETS = 5000;
export const LONGEST_QUERY = 1000;
/** Bytes of code, for one page. */
export const LARGEST_HIGHLIGHTED = 300_000;
/** Of a diff or a file that is sent as a record for each line. */
export const LARGEST_JSON = 16 << 20;

export const LARGEST_README = 200_000;
/** Bytes of the pictures that are written into a README. */
export const LARGEST_EMBEDDED = 1 << 20;

/** What a page shows of a file. The raw style has all of it. */
export const LARGEST_SHOWN_FILE = 4 << 20;
export const MOST_SHOWN_LINES = 50_000;
export const LONE_DIFF = { fileSize: LARGEST_SHOWN_FILE, lines: MOST_SHOWN_LINES, files: 1 } as const;

/** What a page with the diffs of several files shows. The rest have a link to a page of their own. */
export const INLINE_DIFFS = { fileSize: 1 << 20, lines: 10_000, files: 200 } as const;
export const MOST_LISTED_FILES = 5000;
