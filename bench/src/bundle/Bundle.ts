import { isBuiltin } from "node:module"
import { fileURLToPath } from "node:url"
import { gzipSync } from "node:zlib"
import { build, type Rollup } from "vite"

const ROOT = fileURLToPath(new URL("../..", import.meta.url))
const ENTRY = `${ROOT}entry.js`
const FOUNDATIONS = /^(effect|@effect|@effect-atom|react|@noble)(\/|$)/

export interface Bundle {
  readonly code: string
  readonly gzippedKb: number
  /** What any module asked for that only Node has. */
  readonly nodeModules: ReadonlyArray<string>
  /** The files of Presence, Direct, Channels and Relay that left code in it. */
  readonly serviceModules: ReadonlyArray<string>
}

/** What a page loads at its start, bundled from the built packages. `"own"` leaves Effect, Atom, React and `@noble` as imports. */
export const makeBundle = async (program: string, extent: "own" | "total"): Promise<Bundle> => {
  const nodeModules = new Set<string>()
  const resolveId = (id: string): string | undefined => {
    if (isBuiltin(id) || id === "ws") nodeModules.add(id)
    return id === ENTRY ? id : undefined
  }
  const result = await build({
    root: ROOT,
    configFile: false,
    logLevel: "silent",
    plugins: [{ name: "entry", enforce: "pre", resolveId, load: (id) => (id === ENTRY ? program : undefined) }],
    build: {
      write: false,
      modulePreload: false,
      rollupOptions: {
        input: ENTRY,
        external: extent === "own" ? [FOUNDATIONS] : [],
        preserveEntrySignatures: "allow-extension"
      }
    }
  })
  // One input and no watching give one output. Its first chunk is the entry, and the others load on demand.
  const [{ code, modules }] = (result as Rollup.RollupOutput).output
  const serviceModules = Object.entries(modules).flatMap(([id, { renderedLength }]) =>
    renderedLength > 0 ? (/core\/dist\/((?:presence|direct|channel|relay)\/.*)/.exec(id)?.[1] ?? []) : []
  )
  return { code, gzippedKb: gzipSync(code).length / 1000, nodeModules: [...nodeModules], serviceModules }
}
