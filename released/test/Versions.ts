import { createHash } from "node:crypto"
import { copyFileSync, renameSync } from "node:fs"
import { join } from "node:path"
import { onTestFinished } from "vitest"
import { releases } from "../Releases.mjs"
import * as current from "./Version.js"

export { current }
export type Version = typeof current

/** Each release, with `Version.ts` loaded from inside it: there its imports find the release's packages and `effect`. */
export const versions = await Promise.all(
  releases.map(async ({ name, folder }) => {
    const copy = join(folder, "e2e/Version.ts")
    // Test files run side by side, and none may load a copy that another has half written.
    copyFileSync(join(import.meta.dirname, "Version.ts"), `${copy}.${process.pid}`)
    renameSync(`${copy}.${process.pid}`, copy)
    return { name, released: (await import(copy)) as Version }
  })
)

/** Closes what was opened when the test ends, the latest first. */
export const during = async <A extends { close: () => Promise<void> }>(opening: Promise<A>) => {
  const opened = await opening
  onTestFinished(opened.close)
  return opened
}

/** Stands for bytes in a comparison, so that a failure does not print a megabyte. */
export const digest = (data: Uint8Array) =>
  `${data.length} bytes, ${createHash("sha256").update(data).digest("hex").slice(0, 16)}`
