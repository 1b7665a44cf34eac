/**
 * Preloaded into the demo's server by `Demo.ts`. Bundling the page is most of the server's start, so only the first
 * server of a test run does it. That one saves what Vite gave it to the file `SAVED_PAGE`, and later ones read the file.
 */
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs"
import { register } from "node:module"
import { deserialize, serialize } from "node:v8"
import { isMainThread } from "node:worker_threads"

// Node loads this file again on a thread of its own, and calls `resolve` there for each import.
if (isMainThread) register(import.meta.url)

/** Gives the demo this module in place of Vite. */
export const resolve = (name, context, next) =>
  next(name === "vite" && context.parentURL.endsWith("/server/Site.js") ? import.meta.url : name, context)

export const build = async (options) => {
  const saved = process.env.SAVED_PAGE
  if (existsSync(saved)) return deserialize(readFileSync(saved))
  const result = await (await import("vite")).build(options)
  const output = result.output.map(({ type, fileName, code, source }) => ({ type, fileName, code, source }))
  // Another server may look at any moment, and must not find half a file.
  writeFileSync(`${saved}.${process.pid}`, serialize({ output }))
  renameSync(`${saved}.${process.pid}`, saved)
  return result
}
