/** Tests that need a program or a right which a machine may lack. */
import { accessSync, constants, statSync } from "node:fs"
import { delimiter, resolve } from "node:path"
import { describe, it } from "vitest"

export interface Need {
  readonly name: string
  /** Where the program is, if it was found. */
  readonly path: string | undefined
  /** How to get it, as a sentence. */
  readonly remedy: string
}

const isProgram = (path: string) => {
  try {
    accessSync(path, constants.X_OK)
    return statSync(path).isFile()
  } catch {
    return false
  }
}

/** The first of `names` that is on the PATH or in `folders`. A name may be an absolute path. */
export const findProgram = (names: ReadonlyArray<string>, folders: ReadonlyArray<string> = []) => {
  const places = [...(process.env.PATH ?? "").split(delimiter), ...folders]
  return names.flatMap((name) => places.map((place) => resolve(place, name))).find(isProgram)
}

/**
 * Stands in for the tests under `title`, which cannot run here, and says why. It is skipped, unless the variable `CI` is
 * set: there it fails, so that a run cannot pass without them.
 */
export const cannotRun = (title: string, name: string, why: string) =>
  it(`needs ${name}`, ({ skip }) => {
    if (process.env.CI) throw new Error(why)
    process.stderr.write(`Skipped "${title}": ${why}\n`)
    skip(why)
  })

/** `describe`, given the program's path. Without the program, see `cannotRun`. */
export const describeNeeding = ({ name, path, remedy }: Need, title: string, tests: (path: string) => void) =>
  describe(title, () => {
    if (path !== undefined) return tests(path)
    cannotRun(title, name, `${name} was not found. ${remedy}`)
  })
