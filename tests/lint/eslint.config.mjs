// `make peers` installs what this needs.
import { createRequire } from "node:module";

const require = createRequire(new URL("../../target/peers/", import.meta.url));
const globals = require("globals");

export default [
  require("@eslint/js").configs.recommended,
  { rules: { eqeqeq: "error", "prefer-const": "error", "max-len": ["error", 100] } },
  { files: ["src/**"], languageOptions: { globals: globals.browser } },
  { files: ["tests/**"], languageOptions: { globals: globals.node } },
];
