/**
 * Runs once before the tests that start `floodmesh`, and bundles the built command into one file for `Cli.ts`. They
 * start it hundreds of times, and Node 20, which has no compile cache, takes four times as long over separate modules.
 */
import { mkdtempSync, rmSync } from "node:fs"
import { join } from "node:path"
import type { TestProject } from "vitest/node"
import { build } from "./Esbuild.js"

const cli = join(import.meta.dirname, "..")

export default async (project: TestProject) => {
  // One folder below the package, as `dist` is, because the command reads `../package.json`.
  const folder = mkdtempSync(join(cli, ".bundle-"))
  const outfile = join(folder, "floodmesh.js")
  const remove = () => rmSync(folder, { recursive: true, force: true })
  process.once("exit", remove)
  await build({
    entryPoints: [join(cli, "dist/main.js")],
    outfile,
    bundle: true,
    platform: "node",
    format: "esm",
    // It loads native modules from beside itself.
    external: ["@floodmesh/transport-hyperswarm"],
    // Dependencies in CommonJS require Node's own modules.
    banner: { js: 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url)' }
  })
  project.provide("bundledCommand", outfile)
  return remove
}
