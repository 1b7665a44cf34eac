/** Temporary SQLite files, and ways to look into them. */
import { execFileSync } from "node:child_process"
import { mkdtempSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { afterAll } from "vitest"

const root = mkdtempSync(join(tmpdir(), "floodmesh-sqlite-"))
afterAll(() => rmSync(root, { recursive: true, force: true }))

export const freshFolder = () => mkdtempSync(join(root, "test-"))

/** A path in a folder of its own. The name has characters that mean something in a URI. */
export const freshFile = () => join(freshFolder(), "chat #1 %20?.db")

/**
 * Runs a script on a file in another process, as another program would. With `kill`, that process dies without closing
 * the file. It gives the rows of `select`.
 */
export const sqlite = (file: string, script: string, { select = "select 1", kill = false } = {}) => {
  const program = `
    const [file, select] = process.argv.slice(1)
    const db = new (require("libsql"))(file)
    db.exec(fs.readFileSync(0, "utf8"))
    fs.writeSync(1, JSON.stringify(db.prepare(select).raw().all()))
    ${kill ? "process.reallyExit(0)" : ""}`
  const options = { cwd: import.meta.dirname, input: script, encoding: "utf8" } as const
  return JSON.parse(execFileSync(process.execPath, ["-e", program, file, select], options))
}
