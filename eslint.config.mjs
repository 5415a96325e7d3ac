// .ci/run installs ESLint under build/, so that the clone needs no package.json.
import { createRequire } from "node:module";

const installed = createRequire(new URL("build/eslint/", import.meta.url));

export default [
  { ignores: [".venv/", "build/"] },
  installed("@eslint/js").configs.recommended,
  { languageOptions: { globals: installed("globals").browser } },
  { files: ["**/*.cjs"], languageOptions: { globals: installed("globals").node } },
];
