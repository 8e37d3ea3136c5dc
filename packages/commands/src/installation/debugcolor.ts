import { sortedText } from "@amalgam/base/bytes";
import { pythonLiteral } from "@amalgam/base/python-literal";
import { EffectPainter } from "@amalgam/terminal/color";
import { defineBuiltin } from "../definition/define.ts";

export default defineBuiltin({
  summary: "show the colors and effects that are available",
  options: { style: { type: "boolean", help: "show the effects of each label instead" } },
  repository: "optional",
  arguments: { max: 0 },
  run({ ui, session, options }) {
    const { painter } = session.ui;
    ui.write(
      `color mode: ${pythonLiteral(painter?.mode)}\n${options.style ? "available style" : "available colors"}:\n`,
    );
    if (!(painter instanceof EffectPainter)) return;
    if (!options.style) {
      const names = sortedText(painter.effects.names);
      const isBackground = (name: string) => name.includes("_");
      for (const name of [...names.filter((name) => !isBackground(name)), ...names.filter(isBackground)]) {
        ui.write(`${name}\n`, name);
      }
      return;
    }
    const labels = sortedText(painter.styles.keys());
    const width = Math.max(...labels.map((label) => label.length));
    for (const label of labels) {
      const effects = (painter.styles.get(label) ?? []).map((effect) => ui.label(effect, effect)).join(", ");
      ui.write(`${ui.label(label, label)}${effects && `: ${" ".repeat(width - label.length)}${effects}`}\n`);
    }
  },
});
