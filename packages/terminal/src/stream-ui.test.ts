import { Encoding } from "@amalgam/base/encoding";
import { Config } from "@amalgam/config/config";
import { expect, test } from "vitest";
import { MemoryStreams } from "./memory-streams.ts";
import { Output } from "./output.ts";
import { StreamUi } from "./stream-ui.ts";

function uiWith(settings = {}, input = "", env = {}) {
  const config = new Config({ env: { PATH: "/usr/bin:/bin", ...env }, cwd: "/" });
  config.setAll(settings);
  const streams = new MemoryStreams(Buffer.from(input));
  const ui = new StreamUi(new Output(streams), config, new Encoding());
  const shown = () => {
    ui.flush();
    return streams.text();
  };
  return { ui, config, shown };
}

test("buffered output keeps its place among warnings and the output of children", () => {
  const { ui, shown } = uiWith();
  ui.write("1");
  ui.warn("2");
  ui.write(Buffer.from("3"));
  expect(ui.capture(() => ui.status("hidden")).toString()).toBe("hidden");
  expect(ui.shell("printf 4; printf 5 >&2; exit 6")).toBe(6);
  expect(shown()).toBe("12345");
});

test("verbosity follows the settings as they change", () => {
  const { ui, config, shown } = uiWith();
  config.withOverrides({ "ui.quiet": true }, () => ui.status("quiet"));
  ui.status("usual");
  expect(shown()).toBe("usual");
});

test("messages cannot be sent to a place that does not exist", () => {
  expect(() => uiWith({ "ui.message-output": "printer" })).toThrow(
    "invalid ui.message-output destination: printer",
  );
});

test("a choice is asked until it is valid, and the end of the input is an error", () => {
  const { ui, shown } = uiWith({ "ui.interactive": true, "ui.promptecho": true }, "x\r\nN\n\n");
  expect([ui.choose("go?", ["y", "n"]), ui.choose("go?", ["y", "n"])]).toEqual(["n", "y"]);
  expect(shown()).toBe("go? x\nunrecognized response\ngo? N\ngo? y\n");
  expect(() => ui.prompt("more?", "")).toThrow("response expected");
});

test("the editor may save with a byte-order mark", () => {
  const { ui } = uiWith({}, "", { HGEDITOR: "printf '\\357\\273\\277saved' >" });
  expect(ui.edit("before")).toBe("saved");
});

test("a progress bar fills the width, and gives way to output", () => {
  const settings = {
    "progress.assume-tty": true,
    "progress.delay": 0,
    "progress.format": "topic bar number",
  };
  const { ui, shown } = uiWith(settings, "", { COLUMNS: "24" });
  ui.progress("files", { total: 10 }).update(5);
  ui.write("text");
  expect(shown()).toBe(`\rfiles [===>     ]  5/10\r${" ".repeat(24)}\rtext`);
});

test("there is no progress bar in a pipe", () => {
  const { ui, shown } = uiWith({ "progress.delay": 0 });
  ui.progress("files", { total: 10 }).update(5);
  expect(shown()).toBe("");
});
