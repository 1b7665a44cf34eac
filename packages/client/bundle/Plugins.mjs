// What keeps the bundle apart from an app's own Effect, and under 100 kB in a page.
import { readdirSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { minifySync } from "rolldown/utils"

export const dist = join(import.meta.dirname, "../dist")

/** Parts that Effect's runtime always links in, and that nothing in this package can reach. They weigh 10 kB. */
const UNUSED = {
  "../Micro.js": "export const runFork = undefined, provideContext = undefined",
  "./blockedRequests.js": "export const flatten = undefined, sequentialCollectionToChunk = undefined, par = undefined",
  "./configProvider.js": `export const configProviderTag = { key: "effect/ConfigProvider" }, fromEnv = () => ({})`,
  "./defaultServices/console.js": `export const consoleTag = { key: "effect/Console" }, defaultConsole = { unsafe: console }`,
  "./metric.js": "const m = () => ({ unsafeUpdate() {} }); export { m as counter, m as histogram, m as tagged }",
  "./metric/boundaries.js": "export const exponential = () => {}",
  "./request.js": "export const complete = undefined",
  "./tracer.js": `export const tracerTag = { key: "effect/Tracer" }, spanTag = { key: "effect/ParentSpan" }
export const nativeTracer = { context: (f) => f() }, addSpanStackTrace = undefined`
}

/** Of Effect's seeded generator, only the jitter of a redial is used, and no app can seed it here. */
const RANDOM = `import { sync } from "./core.js"
export const randomTag = { key: "effect/Random" }, RandomTypeId = undefined, fixed = undefined
export const make = () => ({ nextRange: (min, max) => sync(() => min + Math.random() * (max - min)) })`

export const effect = {
  name: "effect",
  resolveId: (id, importer = "") =>
    id in UNUSED && /effect.dist.esm.internal.(fiberRuntime|defaultServices)\.js$/.test(importer) ? `\0${id}` : null,
  load: (id) =>
    id.startsWith("\0") ? UNUSED[id.slice(1)] : /effect.dist.esm.internal.random\.js$/.test(id) ? RANDOM : null,
  // Effect keeps its state under global names, which an app's own copy of another version would share.
  renderChunk: (code) => code.replace(/effect\/(GlobalValue|FiberCurrent)/g, "@floodmesh/client/$1")
}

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

/** The type declarations in a folder, without their comments. */
const declarations = (folder, pattern) =>
  readdirSync(join(dist, folder), { recursive: true })
    .filter((file) => pattern.test(file) && file.endsWith(".d.ts"))
    .map((file) => readFileSync(join(dist, folder, file), "utf8").replace(/\/\*.*?\*\//gs, ""))
    .join("\n")

const wordsIn = (...texts) => new Set(texts.join(" ").match(/[\w$]+/g))

/** Shortens the names of core's and Effect's fields and methods, which saves 4 kB. One that is seen from outside stays. */
export const shortNames = {
  name: "shortNames",
  generateBundle(_, files) {
    const chunks = Object.values(files).sort((a, b) => b.code.length - a.code.length)
    const seen = wordsIn(
      declarations("../node_modules/typescript/lib", /^lib\.(es|dom)/),
      declarations(".", /^(Room|Values|webrtc)\./),
      declarations("../../core/dist", /\b(Options|Message|Errors|Peer)\./),
      // A name in quotes may be looked up, and so may a chunk's export.
      ...chunks.flatMap(({ code, exports }) => [...(code.match(/[`"'][\w$]+[`"']/g) ?? []), ...exports])
    )
    // Effect also reads what V8 and Node add to the standard, such as `Error.stackTraceLimit`.
    const ofNode = wordsIn(declarations("../node_modules/@types/node", /./))
    const ofEffect = chunks
      .flatMap(({ modules }) => Object.entries(modules))
      .flatMap(([id, { code }]) => (/effect.dist.esm/.test(id) ? (code.match(/(?<=\.)\w+/g) ?? []) : []))
      .filter((name) => !ofNode.has(name))
    const names = [...wordsIn(declarations("../../core/dist", /./), ...ofEffect)].filter(
      (name) => /^_?[a-z]\w\w+$/.test(name) && !seen.has(name)
    )
    const include = new RegExp(`^(${names.join("|")})$`)
    const reserved = chunks.flatMap(({ code }) => code.match(/(?<=\.)[\w$]{1,2}\b/g) ?? [])
    // The chunks share objects, so each goes on with the table of those before it.
    let cache = {}
    for (const chunk of chunks) {
      const result = minifySync(chunk.fileName, chunk.code, { module: true, mangleProps: { include, reserved, cache } })
      if (result.errors.length > 0) this.error(result.errors[0].message)
      chunk.code = result.code
      cache = result.mangleCache
    }
  }
}
