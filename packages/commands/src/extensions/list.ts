import { compareText } from "@amalgam/base/bytes";
import type { ExtensionRecord } from "@amalgam/core/host/plugin-host";
import type { Session } from "@amalgam/dispatch/session/session";
import { createFormatter } from "@amalgam/query/formatter";
import type { ExtensionsCall } from "./extensions.ts";

export interface ListedExtension extends ExtensionRecord {
  readonly status: "enabled" | "failed" | "disabled";
}

/** Those that the settings name, and the bundled ones that they do not. */
export function allExtensions({ plugins, runtime }: Session): ListedExtension[] {
  const named = plugins.extensions.map(
    (record): ListedExtension => ({ ...record, status: record.failure === undefined ? "enabled" : "failed" }),
  );
  const others = runtime.program.bundled
    .filter(({ name }) => !named.some((record) => record.name === name))
    .map(
      ({ name, description }): ListedExtension => ({
        name,
        summary: description,
        origin: "bundled",
        status: "disabled",
      }),
    );
  return [...named, ...others].sort((left, right) => compareText(left.name, right.name));
}

export function listExtensions(call: ExtensionsCall): void {
  const extensions = allExtensions(call.session);
  const width = Math.max(0, ...extensions.map(({ name }) => name.length));
  const formatter = createFormatter(call, "extensions", call.options.template);
  for (const { name, status, origin, summary, version, failure } of extensions) {
    const details = [origin, version, failure ?? summary].filter(Boolean).join("  ");
    const brief = status === "enabled" ? `${name}\n` : "";
    formatter.item(
      { name, status, origin, summary: summary ?? null, version: version ?? null, error: failure ?? null },
      { plain: call.ui.quiet ? brief : `${name.padEnd(width)}  ${status.padEnd(8)}  ${details}\n` },
    );
  }
  formatter.end();
}
