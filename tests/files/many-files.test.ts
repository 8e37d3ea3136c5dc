import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";

test("status of enough files to use a second thread sees every kind of change", () => {
  const output = new Sandbox().run(`
    hg init; mkdir many; (cd many; seq 10000 25999 | xargs touch -t 200001010000); hg commit -qAm all; hg status
    echo a > many/10001; echo a > many/25990; chmod +x many/25991; rm many/25992
    rm many/25993; mkdir many/25993; ln -sf elsewhere many/25994
    hg status; HGMODULEPOLICY=pure hg status`);
  expect(output).toBe(
    "M many/10001\nM many/25990\nM many/25991\nM many/25994\n! many/25992\n! many/25993\n".repeat(2),
  );
});
