// Fills the root package's `dist` from the built workspace: the command as a bundle, and a copy of the plain client.
//
// Everything that the command imports is bundled, except the dependencies that the root package.json lists. So a new
// workspace package, or a dependency in plain JavaScript, needs no change here or there.
import { cpSync, readFileSync, writeFileSync } from "node:fs"
import { createRequire } from "node:module"
import { join, relative } from "node:path"
import { noticesOf } from "../packages/client/bundle/Notices.mjs"
import { dependenciesOf, dependencyFaults } from "./dependencies.mjs"
import { packages, root } from "./packages.mjs"

const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"))
const client = packages.find(({ folder }) => folder === "client")
const dist = join(root, "dist")
const installed = Object.keys(dependenciesOf(manifest))

const { build } = createRequire(join(client.path, "package.json"))("rolldown")
const { output } = await build({
  input: { floodmesh: join(root, "packages/cli/bin.js") },
  platform: "node",
  external: (id) => installed.some((name) => id === name || id.startsWith(`${name}/`)),
  // The packages declare that they have no side effects, but `main.js` is imported only for those.
  plugins: [
    {
      name: "main",
      transform: (code, id) => (/cli.dist.main\.js$/.test(id) ? { code, moduleSideEffects: true } : null)
    }
  ],
  onLog: (level, log, handle) => handle(log.code === "UNRESOLVED_IMPORT" ? "error" : level, log),
  // All files are one folder below package.json, because the command reads its version from `../package.json`.
  output: { dir: dist, cleanDir: true, comments: false }
})
const bundled = output.flatMap(({ moduleIds }) => moduleIds ?? [])
writeFileSync(join(dist, "NOTICES"), noticesOf(bundled))

for (const file of client.manifest.files) {
  cpSync(join(client.path, file), join(dist, "client", relative("dist", file)), { recursive: true })
}

const isShipped = ({ path }) => path === client.path || bundled.some((file) => file.startsWith(join(path, "/")))
const code = output.map((chunk) => chunk.code).join("\n")
const faults = dependencyFaults(manifest, packages.filter(isShipped), bundled, code)
// The entry awaits the whole command at its top level, so a chunk that imported it would wait for ever.
for (const { fileName, imports } of output) {
  if (imports?.includes("floodmesh.js"))
    faults.push(`The bundle's ${fileName} imports its entry, and would never load.`)
}
if (faults.length > 0) {
  console.error(faults.join("\n"))
  process.exitCode = 1
}
