// What keeps the bundle apart from an app's own Effect, and leaves out what a page does not need.
import { readFileSync } from "node:fs"
import { createRequire } from "node:module"

const effectVersion = createRequire(import.meta.url)("effect/package.json").version

/** The source of a function that stands in for a part of Effect. It also logs its error, which a fiber could swallow. */
const missing = (part) => `() => {
  const error = new Error("@floodmesh/client is bundled without Effect's ${part}, but used it. This is a bug in floodmesh.")
  console.error(error)
  throw error
}`

/** Parts that Effect's runtime always links in, and that nothing in this package uses, by the path that it imports. */
const STUBS = {
  "../Micro.js": `export const runFork = ${missing("Micro")}, provideContext = runFork`,
  // The runtime makes a provider when it loads, so it is the use of that provider that throws.
  "./configProvider.js": `export const configProviderTag = { key: "effect/ConfigProvider" }
export const fromEnv = () => new Proxy({}, { get: ${missing("Config")} })`
}

export const effect = {
  name: "effect",
  resolveId: (id, importer = "") =>
    id in STUBS && /effect.dist.esm.internal.(fiberRuntime|defaultServices)\.js$/.test(importer) ? `\0${id}` : null,
  load: (id) => (id.startsWith("\0") ? STUBS[id.slice(1)] : null),
  // Effect keeps its state under global names, which an app's own copy would share, or another release of this package.
  renderChunk: (code) => code.replace(/effect\/(GlobalValue|FiberCurrent)/g, `@floodmesh/client@${effectVersion}/$1`)
}

/**
 * Gives a bundle a global state of its own. Beside the main bundle it would otherwise run on that one's clock, which fake
 * timers do not reach. It goes after `effect`.
 */
export const apart = (name) => ({
  name: "apart",
  renderChunk: (code) => code.replaceAll(`client@${effectVersion}/`, `client@${effectVersion}/${name}/`)
})

/** Keeps the curves in JavaScript out of what every page loads. */
export const curves = {
  name: "curves",
  async resolveId(id, importer = "") {
    if (id === "./PublicKey.js") return this.resolve("./WebPublicKey.js", importer)
    // A module is in one chunk, and this one has SHA-256 too. So the fallback gets a copy of its own, for SHA-512.
    if (id.endsWith("/sha2.js") && importer.endsWith("Curve.js")) return `${(await this.resolve(id, importer)).id}?copy`
  },
  load: (id) => (id.endsWith("?copy") ? readFileSync(id.slice(0, -"?copy".length), "utf8") : null)
}
