/**
 * Random histories of writers, readers and two relays on one database, with the promise of journals checked on what was
 * recorded: nothing acknowledged is lost, nothing is stored twice, and all readers see the same entries in one order.
 */
import { Effect } from "effect"
import { expect, it } from "vitest"
import { DatabaseError } from "../../src/database/index.js"
import { MemoryDatabase } from "../../src/testing/index.js"
import { field } from "../Field.js"
import { Random } from "../simulator/Random.js"
import { openOn } from "./Chat.js"

const RELAYS = ["R", "S"]
const STEPS = 60

/** One relay's connection to the database. Calls take time, and hints get lost. A commit may succeed and still fail. */
const connection = (database, random: Random, disk, count) => {
  const state = { isKilled: false, committing: 0 }
  const pause = Effect.suspend(() => Effect.sleep(random.between(0, 15)))
  const unless = (isBroken) => Effect.suspend(() => (isBroken() ? new DatabaseError({ message: "down" }) : Effect.void))
  const call = (effect) => {
    const alive = Effect.suspend(() => (state.isKilled ? Effect.void : pause)).pipe(
      Effect.zipRight(unless(() => state.isKilled))
    )
    return Effect.zipLeft(Effect.zipRight(alive, effect), alive)
  }
  const update = (...args) =>
    Effect.acquireUseRelease(
      Effect.sync(() => state.committing++),
      () =>
        call(
          unless(() => disk.isFull && count("writes to a full disk")).pipe(
            Effect.zipRight(database.update(...args)),
            Effect.zipRight(unless(() => random.next() < 0.1 && count("commits that seemed to fail")))
          )
        ),
      () => Effect.sync(() => state.committing--)
    )
  const watch = (listener) => database.watch((journal) => random.next() < 0.5 && listener(journal))
  const [page, tags] = [(...args) => call(database.page(...args)), (...args) => call(database.tags(...args))]
  return { state, database: { ...database, update, page, tags, watch } }
}

/** What a list of changes adds up to, by position. */
const replay = (changes) => {
  const entries = []
  for (const { entry } of changes) entries[entry.position - 1] = entry
  return entries
}

const essence = ({ id, position, time, state, data }) => ({ id, position, time, state, data: data?.trim() })

const history = async (seed: number, count: (fault: string) => true) => {
  const random = new Random(seed)
  const { time, act, network, link, cut, ...f } = await field()
  const database = await act(MemoryDatabase.make)
  const disk = { isFull: false }
  const relays = {}
  const startRelay = async (name) => {
    const { state, database: own } = connection(database, random, disk, count)
    relays[name] = { state, ...(await f.relay(name, { database: own })) }
  }
  for (const name of RELAYS) await startRelay(name)

  // The tabs a and b share a storage, and so count as one author.
  const shared = new Map()
  const clients = ["a", "b", "c"].map((name) => {
    const storage = name === "c" ? new Map() : shared
    return { name, storage, relay: random.pick(RELAYS), changes: [], ids: [], isAsleep: false, run: undefined }
  })
  const dial = (client) => link([client.name, client.relay], { delay: random.between(0, 30) })
  const start = async (client) => {
    const life = { isOver: false }
    const write =
      (method) =>
      (...args) =>
        life.isOver || client.storage[method](...args)
    const storage = {
      get: (key) => client.storage.get(key),
      keys: () => client.storage.keys(),
      set: write("set"),
      delete: write("delete")
    }
    const member = await f.member(client.name, { storage })
    const chat = await openOn(member, "chat", { latest: 1000 })
    client.run = { ...member, ...chat, life, reading: chat.read({ after: client.changes.at(-1)?.cursor }) }
    await dial(client)
  }
  for (const client of clients) await start(client)

  /** Every call, in the order in which it was made. */
  const calls = []
  const removed = new Set()
  const write = (client) => {
    const { run, ids } = client
    const id = ids.length > 0 && random.next() < 0.35 ? random.pick(ids) : undefined
    const data = `${calls.length}`
    // A few entries are so large that each fills a page.
    const padding = random.next() < 0.04 ? " ".repeat(70_000) : ""
    if (id === undefined) {
      ids.push(`${client.name}${data}`)
      calls.push({
        client,
        run,
        kind: "append",
        id: ids.at(-1),
        data,
        box: run.append(data + padding, { id: ids.at(-1) })
      })
    } else if (random.next() < 0.3) {
      ids.splice(ids.indexOf(id), 1)
      removed.add(id)
      calls.push({ client, run, kind: "remove", id, box: run.remove(id) })
    } else calls.push({ client, run, kind: "edit", id, data, box: run.edit(id, data) })
  }
  const isBusy = ({ run }) => calls.some((call) => call.run === run && !call.box.isDone)
  const wake = async (client) => {
    client.run.wake()
    client.isAsleep = false
    await act(network.heal)
  }
  const faults = [
    async (client) => {
      if (isBusy(client)) count("links cut under a write")
      await cut([client.name, client.relay])
      client.relay = random.pick(RELAYS)
      if (random.next() < 0.7) await dial(client)
    },
    async (client) => {
      count("sleeps")
      client.isAsleep = true
      client.run.suspend()
      await act(network.silence(client.name, client.relay))
    },
    async (client) => {
      if (isBusy(client)) count("clients that crashed under a write")
      client.run.life.isOver = true
      await cut([client.name, client.relay])
      await client.run.stop()
      client.changes.push(...client.run.reading)
      await start(client)
    },
    async ({ relay: name }) => {
      const { state, stop } = relays[name]
      if (state.committing > 0) count("relays killed in mid-commit")
      state.isKilled = true
      await act(network.partition([name]))
      await time.run(20)
      await stop()
      await startRelay(name)
      await act(network.heal)
    },
    () => act(database.setAvailable(random.next() < 0.6 || !count("database outages"))),
    () => {
      disk.isFull = random.next() < 0.4
    }
  ]
  const checkLists = () => {
    for (const { run } of clients) {
      const list = run.entries()
      const positions = list.flatMap(({ position }) => position ?? [])
      expect(new Set(list.map(({ id }) => id)).size, "an entry is listed once").toBe(list.length)
      expect(list.slice(0, positions.length).map(({ position }) => position)).toEqual(
        positions.toSorted((a, b) => a - b)
      )
    }
  }

  for (let step = 0; step < STEPS; step++) {
    const client = random.pick(clients)
    if (client.isAsleep) await wake(client)
    else if (random.next() < 0.3) await random.pick(faults)(client)
    else for (let i = random.between(1, 2); i > 0; i--) write(client)
    await time.run(random.pick([0, 5, 20, 40, 80, 300, random.next() < 0.1 ? 10_000 : 10]))
    checkLists()
  }
  disk.isFull = false
  await act(database.setAvailable(true))
  for (const client of clients.filter(({ isAsleep }) => isAsleep)) await wake(client)
  for (const client of clients) await dial(client)
  const isCalm = (client) => !isBusy(client) && client.run.entries().every(({ state }) => state !== "pending")
  await time.until(
    () => clients.every(isCalm) && [shared, clients[2].storage].every((it) => ![...it.keys()].join().includes("draft")),
    120_000
  )
  await time.run(4000)

  const { rows } = await act(
    database.page({ room: "default", name: "chat" }, { after: 0, before: 999, limit: 999, maxBytes: 1e9 })
  )
  const truth = rows
    .toReversed()
    .map(({ entry: { body, ...entry } }) =>
      essence({ ...entry, state: body ? "stored" : "removed", data: body && JSON.parse(Buffer.from(body).toString()) })
    )
  const appends = calls.filter(({ kind }) => kind === "append")
  expect(
    truth.map(({ position }) => position),
    "positions have no holes"
  ).toEqual(truth.map((_, i) => i + 1))
  expect(
    truth.map(({ time }) => time),
    "time never decreases"
  ).toEqual(truth.map(({ time }) => time).sort((a, b) => a - b))
  expect(new Set(truth.map(({ id }) => id)).size, "nothing is stored twice").toBe(truth.length)
  for (const { box, id } of appends.filter(({ box }) => box.value)) {
    count("acknowledged appends")
    expect(truth[box.value.position - 1], "an acknowledged entry keeps its place").toMatchObject({
      id,
      time: box.value.time
    })
  }
  const stored = new Map(truth.map((entry) => [entry.id, entry]))
  expect(calls.filter(({ box, run }) => box.error && !(run.life.isOver && box.error.code === "NodeStopped"))).toEqual(
    []
  )
  expect(
    appends.filter(({ id }) => !stored.has(id)).map(({ id }) => id),
    "what was in the storage is sent"
  ).toEqual([])
  for (const { id } of appends) {
    const last = calls.findLast((call) => call.id === id)
    expect(stored.get(id).data, `the last call on ${id} decides its value`).toBe(last.data)
  }
  for (const { name, run, changes: earlier } of clients) {
    const own = appends.filter(({ client }) => client.name === name).map(({ id }) => id)
    expect(
      truth.map(({ id }) => id).filter((id) => own.includes(id)),
      "one client's appends keep their order"
    ).toEqual(own)
    const changes = [...earlier, ...run.reading]
    const added = changes.filter(({ _tag }) => _tag === "Added").map(({ entry }) => entry.position)
    expect(changes.filter(({ _tag }) => _tag === "Reset")).toEqual([])
    expect(added, "a reader gets each entry once, in order").toEqual([...new Set(added)].sort((a, b) => a - b))
    expect(truth.filter(({ id, position }) => !removed.has(id) && !added.includes(position))).toEqual([])
    expect(replay(changes).map(essence), `what ${name} has read`).toEqual(truth)
    expect(run.entries().map(essence), `what ${name} shows`).toEqual(truth)
    expect(run.entries().map(({ mine }) => mine)).toEqual(truth.map(({ id }) => (id[0] === "c") === (name === "c")))
    expect(run.status()).toMatchObject({ state: "current", resets: 0 })
  }
}

/** Tests these seeds, or those in `FLOODMESH_SEEDS=1000-1999`, and then that they have brought about every kind of fault. */
export const testHistories = (from: number, to: number, ...others: Array<number>) => {
  const given = process.env.FLOODMESH_SEEDS?.split("-").map(Number)
  const [first, last = first] = given ?? [from, to]
  const seeds = [...Array.from({ length: last - first + 1 }, (_, i) => first + i), ...(given ? [] : others)]
  const counts = {}
  const count = (fault): true => {
    counts[fault] = (counts[fault] ?? 0) + 1
    return true
  }
  it.each(seeds)("journals keep their promise in history %i", (seed) => history(seed, count))
  it("those histories had every kind of fault", () => {
    if (process.env.FLOODMESH_SEEDS) console.log(counts)
    expect(Object.keys(counts)).toHaveLength(8)
  })
}
