import { VERSION } from "@amalgam/base/version";

export function main(): void {
  process.stdout.write(`Amalgam ${VERSION}\n`);
}
