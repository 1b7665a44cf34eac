import { execFile } from "node:child_process"
import { join } from "node:path"
import { promisify } from "node:util"
import { expect, test } from "vitest"
import { documents } from "../src/documents/Part.js"

const child = join(import.meta.dirname, "../dist/documents/child.js")

const measure = async (contender: string) => {
  const { stdout } = await promisify(execFile)(process.execPath, [child, contender, "tiny"], { timeout: 120_000 })
  return [contender, JSON.parse(stdout.trim().split("\n").at(-1) ?? "")]
}

test("the documents benchmark passes its own checks, has a figure for each target, and floodmesh loses no edit", async () => {
  const figures = Object.fromEntries(await Promise.all(["floodmesh", "hocuspocus"].map(measure)))
  const values = documents.targets((contender, figure) => figures[contender][figure]).map(({ value }) => value)
  expect(values.map(Math.sign)).toEqual([1, 1, 1, 1, 0])
})
