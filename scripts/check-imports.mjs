// Imports point down the layers, and nothing else. Cycles between files are Biome's job.
import { readdirSync, readFileSync } from "node:fs"
import { dirname, join, relative, sep } from "node:path"
import ts from "typescript"

/** The folders of core, lowest first. A folder may import itself and the rows before its own. */
const LAYERS = [
  ["base"],
  ["wire"],
  ["crypto"],
  ["link"],
  ["router"],
  ["node", "compat"],
  ["login", "partners", "database"],
  ["broadcast"],
  ["direct", "journal", "presence", "relay"],
  ["channel", "document", "testing"],
  ["port"],
  ["client"],
  ["atoms", "rpc"],
  ["index.ts"]
]

/** The two drivers. Only they may import the router. */
const DRIVERS = ["node", "compat"]

/** What the layers above may import from `node/`. `Start`, `Pools` and `Verdicts` are there to start a node. */
const NODE_INTERFACE = /\/node\/(Node|Directory|Message|Options|Warnings|Start|Pools|Verdicts)\.js$/

const packages = join(import.meta.dirname, "../packages")
const core = join(packages, "core/src")
const layerOf = (file) => relative(core, file).split(sep)[0]
const rankOf = (layer) => LAYERS.findIndex((row) => row.includes(layer))

const faultOf = (file, specifier) => {
  if (specifier === "effect") return "import effect/Module, not the barrel"
  if (!file.startsWith(core)) return /^\.\.\/.*\/(src|dist)\//.test(specifier) && "import a package by its name"
  const from = layerOf(file)
  if (rankOf(from) < 0) return `${from} is in no layer`
  if (specifier.startsWith(".")) {
    const to = layerOf(join(dirname(file), specifier.replace(/\.js$/, ".ts")))
    if (to === from) return false
    if (to === "router" && !DRIVERS.includes(from)) return "only a driver may import the router; use node/Node.ts"
    if (to === "node" && !NODE_INTERFACE.test(specifier)) return "that is private to the driver; use node/Node.ts"
    return rankOf(to) >= rankOf(from) && `${from} may not import ${to}`
  }
  if (specifier.startsWith("@effect-atom/")) return from !== "atoms" && "only atoms may import Atom"
  if (/^(react|@floodmesh\/)/.test(specifier)) return "core may not import the packages above it"
  return from === "router" && specifier.startsWith("effect/") && "the router runs without Effect"
}

const faults = readdirSync(packages).flatMap((name) =>
  readdirSync(join(packages, name, "src"), { recursive: true })
    .filter((path) => /\.tsx?$/.test(path))
    .map((path) => join(packages, name, "src", path))
    .flatMap((file) =>
      ts.preProcessFile(readFileSync(file, "utf8")).importedFiles.flatMap(({ fileName }) => {
        const fault = faultOf(file, fileName)
        return fault ? [`${relative(packages, file)} imports ${fileName}: ${fault}`] : []
      })
    )
)

console.log(faults.join("\n") || "Imports point down the layers.")
process.exitCode = faults.length > 0 ? 1 : 0
