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
  { files: ["studio/src/**"], extends: [hooks.configs.flat.recommended] },
  // Some of a browser test's functions run in the page.
  { files: ["studio/tests/**"], languageOptions: { globals: globals.browser } },
);
