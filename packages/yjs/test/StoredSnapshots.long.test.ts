import { Effect } from "effect"
import { describe, expect, it } from "vitest"
import * as Y from "yjs"
import { DocumentPart } from "../../core/dist/wire/DocumentPart.js"
import { edit, enter, eventually, seeded } from "./Members.js"
import { open, startStoring } from "./Stored.js"

const SIX_MINUTES = 360_000
const partOf = ({ body }) => DocumentPart.decode(body)
const isSnapshot = (entry) => partOf(entry).kind === 2
const sleep = (millis: number) => new Promise((resolve) => setTimeout(resolve, millis))

/** Stores 50 kB that the document does not keep, so that a snapshot is soon due. */
const churn = async ({ doc, provider }) => {
  doc.getMap("scratch").set(`${doc.clientID}`, "x".repeat(50_000))
  await provider.flush()
}

const churnUntil = async (member, isDone: () => boolean) => {
  for (let i = 0; i < 100 && !isDone(); i++) await churn(member)
  expect(isDone()).toBe(true)
}

it("a snapshot whose writer dies half-way counts for nothing, and holds up the next for five minutes", async () => {
  const { mobile, member, hooks, row, entries, stored } = await startStoring({ maxEntryBytes: 10_000 })
  const a = await mobile()
  a.text.insert(0, "safe")
  const died = new Promise<void>((resolve) => {
    hooks.onUpdate = ([update]) => {
      if (!update?.entries.some((entry) => isSnapshot(entry) && partOf(entry).index === 2)) return
      hooks.onUpdate = () => {}
      a.unplug()
      resolve()
    }
  })
  void churnUntil(a, () => false).catch(() => {})
  await died
  await a.room.close()
  const b = member()
  for (let i = 0; i < 6; i++) await churn(b)
  expect([row().covered, await stored()]).toEqual([0, "safe"])
  hooks.skip = SIX_MINUTES
  await churnUntil(b, () => row().expiredPosition > 0)
  expect([await stored(), entries().length < 60]).toEqual(["safe", true])
})

it("a snapshot does not cover the first parts of a large edit that is still on its way", async () => {
  const { mobile, member, hooks, row, stored } = await startStoring({ maxEntryBytes: 60_000 })
  const [slow, b] = [await mobile(), member()]
  await churnUntil(b, () => row().covered > 0)
  const start = row().position
  hooks.onUpdate = () => {
    hooks.onUpdate = () => {}
    slow.unplug()
  }
  slow.text.insert(0, "p".repeat(200_000))
  const flushed = slow.provider.flush()
  await eventually(() => expect(row().position).toBe(start + 1))
  for (let i = 0; i < 12; i++) await churn(b)
  expect(row().covered).toBeLessThanOrEqual(start)
  slow.plug()
  await flushed
  await slow.room.close()
  await churnUntil(b, () => row().expiredPosition > start)
  expect((await stored()).length).toBe(200_000)
})

it("a large edit that was interrupted for too long is stored again", async () => {
  const { mobile, hooks, stored } = await startStoring({ maxEntryBytes: 60_000 })
  const a = await mobile()
  hooks.onUpdate = () => {
    hooks.onUpdate = () => {}
    queueMicrotask(() => Object.assign(hooks, { skip: SIX_MINUTES }))
  }
  a.text.insert(0, "p".repeat(100_000))
  await a.provider.flush()
  expect((await stored()).length).toBe(100_000)
})

it("a snapshot keeps an update whose forerunner its writer lacks", async () => {
  const { url, member, row, stored } = await startStoring()
  const author = new Y.Doc()
  const updates = []
  author.on("update", (update) => updates.push(update))
  author.getText().insert(0, "first")
  author.getText().insert(5, " second")
  const none = () => {}
  const room = enter(url)
  const raw = room.document("yjs:default", { update: () => true, restart: none, status: none, draft: none })
  raw.setConnected(true)
  await eventually(() => raw.append(updates[1]))
  raw.close()
  const b = member()
  await churnUntil(b, () => row().expiredPosition > 0)
  await b.room.close()
  const again = room.document("yjs:default", { update: () => true, restart: none, status: none, draft: none })
  again.setConnected(true)
  await eventually(() => again.append(updates[0]))
  expect(await stored()).toBe("first second")
})

it("if the latest snapshot cannot be used, a newcomer reads the one before it", async () => {
  const { member, hooks, row, stored } = await startStoring()
  const a = member()
  a.text.insert(0, "old")
  await churnUntil(a, () => row().covered > 0)
  a.text.insert(3, " new")
  const [first, snapshots] = [row().covered, []]
  hooks.onUpdate = ([update]) => snapshots.push(...(update?.entries.filter(isSnapshot) ?? []))
  await churnUntil(a, () => row().covered > first)
  await a.room.close()
  snapshots.at(-1).body.fill(0, 100, 200)
  expect([row().expiredPosition, await stored()]).toEqual([first, "old new"])
})

it("a member that slept through two snapshots catches up, and saves what it typed", async () => {
  const { mobile, member, row, stored } = await startStoring()
  const [sleeper, b] = [await mobile(), member()]
  await sleeper.provider.whenSynced()
  sleeper.unplug()
  sleeper.text.insert(0, "z")
  b.text.insert(0, "b")
  await churnUntil(b, () => row().expiredPosition > 0)
  await b.room.close()
  sleeper.plug()
  await sleeper.provider.flush()
  expect([[...sleeper.text.toString()].sort().join(""), await stored()]).toEqual(["bz", sleeper.text.toString()])
})

it("after a restore from a backup, a member that only read the later edits stores them again", async () => {
  const { member, memory, row, stored } = await startStoring()
  const [a, witness] = [member(), member()]
  a.text.insert(0, "early gone")
  await a.provider.flush()
  const restore = await Effect.runPromise(memory.backup)
  a.text.delete(5, 5)
  a.text.insert(5, " late")
  await a.provider.flush()
  await a.room.close()
  await eventually(() => expect(witness.text.toString()).toBe("early late"))
  await witness.is("saved")
  await Effect.runPromise(restore)
  await eventually(() => expect(row().position).toBe(2))
  expect(await stored()).toBe("early late")
})

it("the edits of a provider without `stored` are stored by another writer", async () => {
  const { url, member, row, stored } = await startStoring()
  await member().provider.whenSynced()
  edit(enter(url)).text.insert(0, "plain")
  await eventually(() => expect(row().position).toBe(1))
  expect(await stored()).toBe("plain")
})

it("after 100,000 small edits the database holds, and a newcomer loads, at most 3 times the document and 1 MB", async () => {
  const { member, entries, row, line } = await startStoring()
  const [a, b] = [member(), member()]
  const random = seeded(1)
  const allowed = () => 3 * Y.encodeStateAsUpdate(a.doc).length + 1e6
  const held = () => entries().reduce((sum, { bytes }) => sum + bytes, 0)
  let at = 0
  for (let i = 1; i <= 100_000; i++) {
    const { text, provider } = Math.floor(i / 5000) % 2 ? a : b
    at = Math.min(text.length, random(50) === 0 ? random(text.length) : at)
    if (random(10) === 0 && at > 0) text.delete(--at, 1)
    else text.insert(at++, "abcdefg "[random(8)])
    if (i % 20 === 0 || i % 5000 === 4999) await provider.flush()
    if (i % 10_000 === 0) expect(held()).toBeLessThan(allowed())
  }
  await eventually(() => expect(a.text.toString() === b.text.toString()).toBe(true))
  await Promise.all([a.room.close(), b.room.close()])
  const way = await line()
  const newcomer = open(enter(`${way.url}/lobby`))
  await newcomer.provider.whenSynced()
  expect([newcomer.text.toString() === a.text.toString(), row().expiredPosition > 4000]).toEqual([true, true])
  expect(way.replied()).toBeLessThan(allowed())
})

const [FIRST, LAST = FIRST] = (process.env.FLOODMESH_SEEDS ?? "1-3").split("-").map(Number)

describe.each(Array.from({ length: LAST - FIRST + 1 }, (_, i) => FIRST + i))("seed %i", (seed) => {
  it("writers with cuts, crashes and concurrent snapshots end equal, with every flushed edit", async () => {
    const random = seeded(seed)
    const { mobile, hooks, memory, stored } = await startStoring({ maxEntryBytes: 30_000 })
    const start = async (storage = new Map()) => ({ ...(await mobile({ storage })), storage })
    const writers = [await start(), await start(), await start(), await start()]
    const flushed = new Set<string>()
    const snapshots = new Set<string>()
    hooks.onUpdate = (updates) => {
      for (const entry of updates.flatMap(({ entries }) => entries).filter(isSnapshot))
        snapshots.add(partOf(entry).record)
    }
    /** The storage is copied or lost at the moment of the crash, so that closing the room saves nothing more. */
    const crash = (keepsStorage: boolean) => async (i) => {
      const { unplug, storage, room, doc } = writers[i]
      const left = keepsStorage ? new Map(storage) : undefined
      unplug()
      doc.destroy()
      void room.close()
      writers[i] = await start(left)
    }
    const faults = [
      crash(true),
      crash(false),
      (i) => writers[i].line.cut(),
      (i) => writers[i].unplug(),
      () => writers.map(({ plug }) => plug()),
      () => Object.assign(hooks, { skip: SIX_MINUTES }),
      () => Object.assign(hooks, { skip: SIX_MINUTES }),
      () => Effect.runPromise(Effect.all([memory.setAvailable(false), Effect.sleep(20), memory.setAvailable(true)]))
    ]
    for (let step = 0; step < 400; step++) {
      const { text, doc, provider } = writers[random(4)]
      const mark = `<${step}>`
      const places = [0, ...[...text.toString().matchAll(/>/g)].map(({ index }) => index + 1)]
      text.insert(places[random(places.length)], mark)
      if (random(3) === 0) doc.getMap("scratch").set("filler", "x".repeat(random(90_000)))
      if (random(2) === 0)
        provider.flush().then(
          () => flushed.add(mark),
          () => {}
        )
      if (step % 20 === 10) await faults[random(faults.length)](random(4))
      // This paces the edits, so that faults meet traffic.
      await sleep(random(15))
    }
    for (const { plug } of writers) plug()
    await Promise.all(writers.map(({ provider }) => provider.whenSynced().then(() => provider.flush())))
    const content = ({ doc }) => JSON.stringify([doc.getText().toString(), doc.getMap("scratch").get("filler")?.length])
    const lacking = (text: string) => [...flushed].filter((mark) => !text.includes(mark))
    expect(lacking(await stored())).toEqual([])
    await eventually(() => expect(new Set(writers.map(content)).size).toBe(1))
    expect([lacking(writers[0].text.toString()), flushed.size > 50, snapshots.size > 5]).toEqual([[], true, true])
  })
})
