import { createRequire } from "node:module"

/** Vite's own esbuild, which bundles in a fraction of a second where Vite's build takes several. */
export const { build } = createRequire(createRequire(import.meta.url).resolve("vite"))("esbuild")
