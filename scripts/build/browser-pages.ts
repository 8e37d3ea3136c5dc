import { build, type Plugin } from "esbuild";

/** A `*.page.tsx` runs in a browser. Whoever imports it gets its bundled `script` and `style` as text. */
export const browserPages: Plugin = {
  name: "browser-pages",
  setup(esbuild) {
    esbuild.onLoad({ filter: /\.page\.tsx$/ }, async ({ path }) => {
      const { outputFiles } = await build({
        entryPoints: [path],
        bundle: true,
        minify: true,
        format: "iife",
        target: "es2023",
        outdir: "unwritten",
        write: false,
        logLevel: "warning",
      });
      const literalOf = (ending: string) =>
        JSON.stringify(outputFiles.find((file) => file.path.endsWith(ending))?.text ?? "");
      return { contents: `export const script = ${literalOf(".js")}, style = ${literalOf(".css")};` };
    });
  },
};
