import { readFileSync } from "node:fs"
import { join } from "node:path"
import { expect, it } from "vitest"
import { releases, root } from "../Releases.mjs"

/** The recorded bytes: sections such as `messages` and `handshake`, each of which holds entries by name or position. */
const recordedIn = (folder: string): Record<string, Record<string, unknown>> =>
  JSON.parse(readFileSync(join(folder, "packages/core/test/wire/version-1.json"), "utf8"))

it.each(releases)("every entry of the bytes that $name recorded is still there, unchanged", ({ folder }) => {
  expect.hasAssertions()
  const current = recordedIn(root)
  for (const [section, entries] of Object.entries(recordedIn(folder))) {
    for (const [name, entry] of Object.entries(entries)) {
      expect.soft(current[section]?.[name], `${section}.${name}`).toEqual(entry)
    }
  }
})
