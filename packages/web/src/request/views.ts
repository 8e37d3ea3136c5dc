import type { ServerResponse } from "node:http";
import type { HgDate } from "@amalgam/base/dates";
import type { Content } from "../markup/html.ts";

export type Section = "summary" | "changes" | "files" | "branches" | "tags" | "bookmarks";

export interface Page {
  readonly title: string;
  readonly section?: Section;
  readonly body: Content;
  /** The URL of the feed that follows this page, if it has one of its own. */
  readonly feed?: string;
  /** What the search field holds. */
  readonly searched?: string;
}

export interface FeedEntry {
  readonly title: string;
  /** Tells the entry from all others of the repository. */
  readonly fragment: string;
  readonly link: string;
  readonly user: string;
  readonly date: HgDate;
  readonly text: string;
}

export interface Feed {
  readonly title: string;
  /** The page that it follows. */
  readonly link: string;
  readonly entries: readonly FeedEntry[];
}

/** Contents of the repository, which are sent as they are. */
export interface Download {
  readonly type: string;
  readonly file?: { readonly name: string; readonly disposition: "inline" | "attachment" };
  readonly body: Buffer | ((response: ServerResponse) => Promise<unknown>);
}

/** A command's answer in each style that it has. Only the one that was asked for is worked out. */
export interface Views {
  /** Where a browser is sent instead, if anywhere. */
  redirect?(): string | undefined;
  html?(): Page;
  json?(): unknown;
  raw?(): string | Download;
  feed?(): Feed;
  /** The answer whatever the style. */
  download?(): Download;
}
