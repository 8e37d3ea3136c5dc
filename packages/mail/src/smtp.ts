// Mail is sent from hooks, which are synchronous. So the connection lives on a thread, and this one waits for it.
import { HgError } from "@amalgam/base/errors";
import { BlockingPort, startHookThread } from "@amalgam/base/platform/blocking-port";
import type { Ui } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";
import type { Answer, Request, SmtpServer } from "./smtp-protocol.ts";
import type { Transport } from "./transports.ts";

const SERVICES: Readonly<Record<string, number>> = {
  smtp: 25,
  smtps: 465,
  submissions: 465,
  submission: 587,
};

function tlsOf(config: Config): SmtpServer["tls"] {
  const value = (config.string("smtp", "tls") ?? "none").toLowerCase();
  if (value === "starttls" || value === "smtps") return value;
  if (/^(1|yes|true|on|always)$/.test(value)) return "starttls";
  if (/^(none|0|no|false|off|never|)$/.test(value)) return "none";
  throw new HgError("config", `smtp.tls must be starttls, smtps or none, not '${value}'`);
}

export function smtpServerOf(config: Config): SmtpServer {
  const host = config.string("smtp", "host");
  if (!host) throw new HgError("abort", "smtp specified as email transport, but no smtp host configured");
  const tls = tlsOf(config);
  const service = config.string("smtp", "port") || (tls === "smtps" ? "smtps" : "smtp");
  const port = /^\d+$/.test(service) ? Number(service) : SERVICES[service];
  if (!(port > 0 && port < 65536))
    throw new HgError("abort", `no port number associated with service '${service}'`);
  return { host, port, tls, localName: config.string("smtp", "local_hostname") || undefined };
}

function certificateSettings(config: Config): Record<string, string> {
  const items = ["hostsecurity", "hostfingerprints", "web"].flatMap((section) =>
    config.items(section).map(([name, value]) => [`${section}.${name}`, value]),
  );
  return Object.fromEntries(items);
}

export function openSmtp(ui: Ui, config: Config, insecure: boolean): Transport {
  const server = smtpServerOf(config);
  const thread = startHookThread(ui.env, "serveSmtp");
  const port = new BlockingPort<Request | Answer | string>(thread.end);
  let isIdle = true;
  function ask(request: Request): void {
    ui.flush();
    isIdle = false;
    port.send(request);
    const answer = port.receive(() => ui.checkInterrupt?.()) as Answer | string;
    if (typeof answer === "string") throw new HgError("abort", `cannot start a thread for SMTP: ${answer}`);
    isIdle = true;
    for (const warning of answer.warnings) ui.warn(warning);
    if (answer.error) throw new HgError(answer.error.kind, answer.error.message, { hint: answer.error.hint });
  }
  try {
    if (server.tls !== "none") ui.note(`(using ${server.tls})\n`);
    ui.note(`sending mail: smtp host ${server.host}, port ${server.port}\n`);
    const { env, cwd } = ui;
    ask({ step: "connect", server, settings: certificateSettings(config), insecure, env: { ...env }, cwd });
    const user = config.string("smtp", "username");
    if (user) {
      const password = config.string("smtp", "password") || ui.password("password: ");
      if (!password)
        throw new HgError("abort", `no password for ${user} at ${server.host}`, {
          hint: "set smtp.password",
        });
      ui.note(`(authenticating to mail server as ${user})\n`);
      ask({ step: "login", user, password });
    }
  } catch (error) {
    thread.stop();
    throw error;
  }
  return {
    deliver: (envelope, message) => ask({ step: "send", envelope, message }),
    close() {
      try {
        if (isIdle) ask({ step: "quit" });
      } finally {
        thread.stop();
      }
    },
  };
}
