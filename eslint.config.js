import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import hooks from "eslint-plugin-react-hooks";
import globals from "globals";
import typescript from "typescript-eslint";

export default defineConfig(
  globalIgnores(["**/bin", "**/obj", "**/generated", "**/Snapshots", "**/dist", "artifacts", "bench/peers", "bench/work"]),
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["**/*.{ts,tsx}"], extends: [typescript.configs.strict] },
  {
    // Tests and examples import generated code, which exists only while they run.
    files: ["{src,client,studio,editors}/**/*.{ts,tsx}"],
    ignores: ["src/Quoin.Cli/Templates/**"],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
    },
  },
  { files: ["{client,studio}/src/**"], rules: { "no-nested-ternary": "error" } },
  { files: ["studio/src/**"], extends: [hooks.configs.flat.recommended] },
  {
    // The scalars are collected while modules load, so an import of what uses them would be a cycle.
    files: ["studio/src/{scalars/*,schema,ui,assets,api}/*"],
    rules: {
      "no-restricted-imports": [
        "error",
        { patterns: ["scalarOf", "**/values/*", "**/editor/*", "**/collection/*", "**/app/*", "**/shell/*"] },
      ],
    },
  },
  {
    // tsc cannot see through import.meta.glob, so each file has to have itself checked.
    files: ["studio/src/scalars/types/*"],
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: "Program:not(:has(ExportDefaultDeclaration > TSSatisfiesExpression))",
          message: "Write `export default { … } satisfies Scalar`.",
        },
      ],
    },
  },
  // Some of a browser test's functions run in the page.
  { files: ["studio/tests/**"], languageOptions: { globals: globals.browser } },
);
