import { createRequire } from "node:module";
import { defineConfig } from "vite";

const require = createRequire(import.meta.url);
const shared = { react: "react", "jsx-runtime": "react/jsx-runtime" };

/** Custom renderers must use the page's own React. It is CommonJS, so its names are listed for the import map's modules. */
const sharedModules = {
  name: "shared-modules",
  resolveId: (id) => (id.startsWith("shared:") ? `\0${id}` : undefined),
  load(id) {
    if (!id.startsWith("\0shared:")) return undefined;
    const name = id.slice("\0shared:".length);
    return `import all from "${name}"; export default all; export const { ${Object.keys(require(name)).join(", ")} } = all;`;
  },
};

/** Every icon as plain data, by its name in lower case without hyphens. Importing the components would put them all into every page. */
const allIcons = {
  name: "all-icons",
  resolveId: (id) => (id === "virtual:icons" ? `\0${id}` : undefined),
  load(id) {
    if (id !== "\0virtual:icons") return undefined;
    const icons = Object.entries(require("lucide-react").icons).map(([name, icon]) => [
      name.toLowerCase(),
      icon.render({}, null).props.icon.node,
    ]);
    return `export default JSON.parse(${JSON.stringify(JSON.stringify(Object.fromEntries(icons), (key, value) => (key === "key" ? undefined : value)))});`;
  },
};

export default defineConfig({
  root: import.meta.dirname,
  // The server puts its own path in place of this one in the page. Modules find each other relatively.
  base: "./",
  logLevel: "warn",
  plugins: [sharedModules, allIcons],
  build: {
    outDir: "../src/Quoin.Server/obj/studio",
    emptyOutDir: true,
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    // Newer than Vite's default, so that light-dark() is left as it is.
    cssTarget: ["chrome123", "firefox120", "safari17.5"],
    rolldownOptions: {
      input: {
        main: `${import.meta.dirname}/index.html`,
        ...Object.fromEntries(Object.entries(shared).map(([file, name]) => [file, `shared:${name}`])),
      },
      preserveEntrySignatures: "exports-only",
      onwarn: (warning, warn) => warning.code !== "MODULE_LEVEL_DIRECTIVE" && warn(warning),
      output: {
        entryFileNames: ({ name }) => (name in shared ? "[name].js" : "[name].[hash].js"),
        chunkFileNames: "[name].[hash].js",
        assetFileNames: "[name].[hash][extname]",
      },
    },
  },
});
