// What the server sees of page-script.ts, which is checked on its own against the browser's types.
export function pageScript(): Promise<void>;
