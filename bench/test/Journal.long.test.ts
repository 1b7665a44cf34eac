import { execFile } from "node:child_process"
import { join } from "node:path"
import { promisify } from "node:util"
import { expect, test } from "vitest"
import { journal } from "../src/journal/Part.js"

const child = join(import.meta.dirname, "../dist/journal/child.js")

const measure = async (contender: string) => {
  const { stdout } = await promisify(execFile)(process.execPath, [child, contender, "tiny"], { timeout: 120_000 })
  return [contender, JSON.parse(stdout.trim().split("\n").at(-1) ?? "")]
}

test("the journal benchmark passes its own checks, and has a figure for each of its targets on SQLite", async () => {
  const figures = Object.fromEntries(await Promise.all(["floodmesh", "socket.io", "lengths"].map(measure)))
  const targets = journal
    .targets((contender, figure) => figures[contender]?.[figure] ?? Number.NaN)
    .filter(({ name }) => !/postgres|\dms/.test(name))
  expect(targets).toHaveLength(8)
  for (const { name, value } of targets) expect(value, name).toBeGreaterThan(0)
})
