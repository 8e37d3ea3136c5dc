import type { OptionTable } from "@amalgam/api/interfaces/options";
import { HgError } from "@amalgam/base/errors";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";
import { atMostOneOf, refuseTogether } from "../definition/option-checks.ts";

const options = {
  accesslog: { short: "A", type: "string", valueName: "FILE", help: "log requests to this file" },
  daemon: { short: "d", type: "boolean", help: "keep serving in the background" },
  daemonPostexec: { type: "list", advanced: true, help: "marks the background process that --daemon starts" },
  errorlog: { short: "E", type: "string", valueName: "FILE", help: "log errors to this file" },
  port: {
    short: "p",
    type: "string",
    valueName: "PORT",
    help: "the port (8000 by default; 0 picks a free one)",
  },
  address: {
    short: "a",
    type: "string",
    valueName: "ADDR",
    help: "the address to listen on (all by default)",
  },
  prefix: { type: "string", valueName: "PREFIX", help: "the URL path to serve under" },
  name: { short: "n", type: "string", valueName: "NAME", help: "what to call the repository" },
  webConf: {
    type: "string",
    valueName: "FILE",
    help: "serve the repositories that this file's [paths] lists",
  },
  webdirConf: { type: "string", valueName: "FILE", advanced: true, help: "an older name for --web-conf" },
  pidFile: { type: "string", valueName: "FILE", help: "write the server's process id to this file" },
  stdio: { type: "boolean", advanced: true, help: "serve an ssh client on standard input and output" },
  cmdserver: {
    type: "string",
    valueName: "MODE",
    advanced: true,
    help: "run commands for a program: pipe or unix",
  },
  subrepos: {
    short: "S",
    type: "boolean",
    help: "serve the Mercurial subrepositories too, under their paths",
  },
  ipv6: { short: "6", type: "boolean", help: "listen on IPv6 too" },
  certificate: { type: "string", valueName: "FILE", help: "serve HTTPS with this PEM certificate and key" },
  printUrl: { type: "boolean", help: "print only the server's URL" },
} as const satisfies OptionTable;

export type ServeCall = BuiltinCall<typeof options, "optional">;

export default defineBuiltin({
  summary: "serve repositories to browsers and other programs",
  usage: "[OPTION]...",
  description: `Lets others browse, clone and pull over HTTP, or over HTTPS with --certificate.

Anyone who can reach the port may read, and nobody may push. To let everyone push, set web.allow-push to "*", and over plain HTTP also web.push_ssl to false. The server has no logins of its own: put it behind one that has, or use ssh.

Requests are logged to standard output and errors to standard error, unless files are given.`,
  options,
  arguments: { max: 0 },
  repository: "optional",
  async run(call) {
    const { ui, options: given } = call;
    const mode = atMostOneOf(given, "stdio", "cmdserver");
    refuseTogether(given, "subrepos", ["stdio", "cmdserver", "webConf", "webdirConf"]);
    if (given.printUrl && ui.verbose) throw new HgError("input", "cannot use --print-url with --verbose");
    if (mode === "stdio") return (await import("./stdio.ts")).serveOnStdio(call);
    const { runService } = await import("./service.ts");
    if (mode === "cmdserver")
      return runService(call, (await import("./command-service.ts")).startCommandServer);
    return runService(call, (await import("./http.ts")).startHttpServer);
  },
});
