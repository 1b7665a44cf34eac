import { execFileSync, spawnSync } from "node:child_process"
import { rmSync, statSync, writeFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { describe, expect, it, vi } from "vitest"
import { cannotRun } from "../../../e2e/test/Needs.js"
import { freshFile, freshFolder, sqlite } from "./Files.js"
import {
  act,
  acting,
  entries,
  expectSameCost,
  expireAll,
  failure,
  fillJournal,
  ids,
  open,
  PATIENT,
  startRelay
} from "./Journals.js"

/** The marks in all files beside `file`. Another process reads them, since closing a file would drop SQLite's locks. */
const marksIn = (file: string) => {
  const { stdout } = spawnSync("grep", ["-raohE", "<mark [a-z0-9]+>", dirname(file)], {
    encoding: "utf8",
    maxBuffer: 2 ** 28
  })
  return [...new Set(stdout.match(/(?<=<mark )\w+/g))].sort()
}

const marked = (mark: string, bytes: number) => Buffer.alloc(bytes, `<mark ${mark}>`)

const TEN_SECONDS = { timeout: 10_000, interval: 250 }

const expectSound = (file: string) => expect(sqlite(file, "", { select: "pragma integrity_check" })).toEqual([["ok"]])

describe.concurrent("erasure", () => {
  it("removed, edited and expired bodies leave the files within ten seconds, while reads go on", async (test) => {
    const file = freshFile()
    const database = await open(test, file)
    const names = (kind: string) => [`${kind}small`, `${kind}large`]
    const body = (name: string) => marked(name, name.endsWith("small") ? 100 : 300_000)
    const all = ["expired", "edited", "removed", "kept"].flatMap(names)
    await act(
      database,
      all.map((append) => ({ append, body: body(append) }))
    )
    expect(marksIn(file)).toEqual(all.toSorted())
    let isReading = true
    const reading = (async () => {
      while (isReading) await entries(database).then(() => new Promise((resolve) => setTimeout(resolve, 10)))
    })()
    const leave = (...kinds: Array<string>) =>
      vi.waitFor(() => expect(marksIn(file)).toEqual(kinds.flatMap(names).sort()), TEN_SECONDS)
    await act(database, [
      ...names("edited").map((edit) => ({ edit, by: edit })),
      ...names("removed").map((remove) => ({ remove }))
    ])
    await leave("expired", "kept")
    await expireAll(database, 3)
    await leave("kept")
    isReading = false
    await reading
  })

  it("what a killed process removed is erased by another that has the file open", async (test) => {
    const file = freshFile()
    const database = await open(test, file)
    await act(database, [{ append: "doomed", body: marked("doomed", 100) }])
    await vi.waitUntil(() => statSync(`${file}-wal`).size === 0, PATIENT)
    await startRelay(test, file, "remove").closed
    await vi.waitFor(() => expect(marksIn(file)).toEqual([]), TEN_SECONDS)
  })

  // With `secure_delete` alone, a few of these survive in the unused parts of pages.
  it("after thousands of edits that move rows between pages, a clean stop leaves only the current bodies", async (test) => {
    const file = freshFile()
    const database = await open(test, file)
    let seed = 1
    const random = (below: number) => {
      seed = (seed * 48_271) % 2_147_483_647
      return seed % below
    }
    const current = new Map<string, string>()
    let count = 0
    for (let batch = 0; batch < 60; batch++) {
      const actions = Array.from({ length: 400 }, (_, n) => {
        const [mark, kind] = [`${batch}x${n}`, count === 0 ? 0 : random(10)]
        const id = String(kind < 3 ? count++ : random(count))
        const body = marked(mark, 30 + random(700))
        current.delete(id)
        if (kind > 7) return { remove: id }
        current.set(id, mark)
        return kind < 3 ? { append: id, body } : { edit: id, by: mark, body }
      })
      await act(database, actions)
    }
    await database.close()
    const found = new Set(marksIn(file))
    expect([...current.values()].filter((mark) => !found.delete(mark))).toEqual([])
    expect([...found]).toEqual([])
    expectSound(file)
  })
})

it("two processes write to one file, and all that was acknowledged survives when they are killed", async (test) => {
  const file = freshFile()
  const relays = [startRelay(test, file, "append"), startRelay(test, file, "append")]
  await vi.waitUntil(() => relays.every(({ lines }) => lines.length >= 100), PATIENT)
  await Promise.all(relays.map(({ kill }) => kill()))
  const stored = await entries(await open(test, file))
  expect(stored.map(({ position }) => position)).toEqual(stored.map((_, n) => n + 1))
  expect(stored.map(({ id }) => id)).toEqual(expect.arrayContaining(relays.flatMap(({ lines }) => lines)))
  expectSound(file)
})

const mount = (folder: string) => spawnSync("mount", ["-t", "tmpfs", "-o", "size=4m", "tmpfs", folder]).status === 0
const unmount = (folder: string) => execFileSync("umount", ["--lazy", folder])

describe("a full disk", () => {
  const folder = freshFolder()
  if (!mount(folder)) return void cannotRun("a full disk", "a tmpfs", "Mounting a tmpfs needs root on Linux.")
  unmount(folder)

  it("fails writes but not reads, and writes work again when there is space", async (test) => {
    expect(mount(folder)).toBe(true)
    test.onTestFinished(() => void unmount(folder))
    const file = join(folder, "chat.db")
    const database = await open(test, file)
    await act(database, [{ append: "before" }])
    expect(() => writeFileSync(join(folder, "ballast"), new Uint8Array(2 ** 22))).toThrow(/ENOSPC/)
    const large = [{ append: "large", body: new Uint8Array(500_000) }]
    for (let n = 0; n < 3; n++) expect(await failure(acting(database, large))).toMatch(/disk is full/)
    expect(await ids(database)).toEqual(["before"])
    rmSync(join(folder, "ballast"))
    await act(database, large)
    expect(await ids(database)).toEqual(["before", "large"])
    await database.close()
    expectSound(file)
  })
})

it("a long journal costs no more to read than one of a thousand entries", async (test) => {
  const file = freshFile()
  const [small, large] = [await open(test, freshFile()), await open(test, file)]
  await act(
    small,
    Array.from({ length: 1000 }, (_, n) => ({ append: `e${n}` }))
  )
  await act(large, [{ append: "first" }])
  await large.close()
  const numbers = (last: number) =>
    `(with recursive s(n) as (select 2 union all select n + 1 from s where n < ${last}) select n from s)`
  const fill = fillJournal(numbers, (column) => `cast(${column} as blob)`)
  sqlite(file, `pragma journal_mode = off; pragma synchronous = off; ${fill}`)
  await expectSameCost(small, await open(test, file))
})
