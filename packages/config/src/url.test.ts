import { expect, test } from "vitest";
import { formatUrl, hidePassword, localPath, parseUrl } from "./url.ts";

test.each([
  "ssh://test@example.com:2222//absolute/path#branch",
  "https://[::1]:8443/repo?query=1",
  "file:///tmp/a%20b",
  "bundle:repo+file.hg",
  "../relative path#1.0",
])("%s is written as it was read", (location) => {
  expect(formatUrl(parseUrl(location))).toBe(location);
});

test("a password is hidden whatever it holds", () => {
  expect(hidePassword("https://test:p@ss:w%2Frd@example.com/r")).toBe("https://test:***@example.com/r");
});

test("only file and bundle URLs have a local path", () => {
  expect(["file:a", "file:///a%20b", "file://localhost/a", "a#b"].map(localPath)).toEqual([
    "a",
    "/a b",
    "/a",
    "a#b",
  ]);
  expect(() => localPath("file://example.com/a")).toThrow("can only refer to localhost");
});
