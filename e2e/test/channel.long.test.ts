import { execFile } from "node:child_process"
import { join } from "node:path"
import { promisify } from "node:util"
import { expect, it } from "vitest"

it("a 50 MiB transfer on one channel neither stalls broadcasts on its links nor grows memory", async () => {
  const args = ["--expose-gc", join(import.meta.dirname, "large-transfer.mjs")]
  const { read, intact, memory, mostOvertaken } = JSON.parse((await promisify(execFile)(process.execPath, args)).stdout)
  expect([read, intact, memory.length]).toEqual([50 * 2 ** 20, true, 9])
  expect(Math.max(...memory) - memory[0]).toBeLessThan(8)
  expect(mostOvertaken).toBeGreaterThan(0)
  expect(mostOvertaken).toBeLessThan(2 ** 20)
})
