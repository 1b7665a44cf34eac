import { createHash } from "node:crypto"
import { copyFileSync, renameSync } from "node:fs"
import { join } from "node:path"
import { onTestFinished } from "vitest"
import { releases as all } from "../Releases.mjs"
import * as current from "./Version.js"
import type * as Visitor from "./Visitor.js"

export { current }
export type Version = typeof current

/**
 * A bundle of the client finds the state of its Effect under a global name as it loads, and two different builds cannot
 * share that state. This gives a bundle one of its own, as it would have in a page or a program of its own.
 */
export const importApart = async (file: string) => {
  const forget = () => Reflect.deleteProperty(globalThis, "@floodmesh/client/GlobalValue")
  forget()
  return await import(file).finally(forget)
}

/**
 * Each of `releases`, with a file of this folder loaded from inside it: there the file's imports find the release's
 * packages and its `effect`. The files that it imports from this folder must have been loaded in this way before.
 */
export const loadedIn = async <Module>(releases: typeof all, file: string) => {
  const loaded: Array<{ name: string; released: Module }> = []
  for (const { name, folder } of releases) {
    const copy = join(folder, "e2e", file)
    // Test files run side by side, and none may load a copy that another has half written.
    copyFileSync(join(import.meta.dirname, file), `${copy}.${process.pid}`)
    renameSync(`${copy}.${process.pid}`, copy)
    loaded.push({ name, released: await importApart(copy) })
  }
  return loaded
}

export const versions = await loadedIn<Version>(all, "Version.ts")
export const visitors = await loadedIn<typeof Visitor>(all, "Visitor.ts")

/** Closes what was opened when the test ends, the latest first. */
export const during = async <A extends { close: () => Promise<void> }>(opening: Promise<A>) => {
  const opened = await opening
  onTestFinished(opened.close)
  return opened
}

/** Stands for bytes in a comparison, so that a failure does not print a megabyte. */
export const digest = (data: Uint8Array) =>
  `${data.length} bytes, ${createHash("sha256").update(data).digest("hex").slice(0, 16)}`
