/** Tests that need a program which a machine may lack. */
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

/** `describe`, given the program's path. Without the program it is skipped with the remedy, or fails under CI=true. */
export const describeNeeding = ({ name, path, remedy }: Need, title: string, tests: (path: string) => void) =>
  describe(title, () => {
    if (path !== undefined) return tests(path)
    it(`needs ${name}`, ({ skip }) => {
      const line = `${name} was not found. ${remedy}`
      if (process.env.CI === "true") throw new Error(line)
      process.stderr.write(`Skipped "${title}": ${line}\n`)
      skip(line)
    })
  })
