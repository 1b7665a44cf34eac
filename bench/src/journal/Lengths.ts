/** Does the same things to a short journal and to a long one. Each has a database and a relay of its own. */
import { openDatabase } from "@floodmesh/database"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import type { Host } from "../harness/Host.js"
import type { Figures } from "../harness/Part.js"
import { quantile } from "../harness/Statistics.js"
import { lineOf } from "./Contender.js"
import { fill } from "./Fill.js"
import { connect, floodmesh, JOURNAL } from "./Floodmesh.js"
import { startServer } from "./Server.js"
import type { Sizes } from "./Sizes.js"

const LATEST = 50

interface Subject {
  readonly name: string
  readonly length: number
  readonly host: Host<string>
  readonly openings: Array<number>
}

/** Appends from a new client, 50 at a time. */
const appendMany = async (url: string, count: number): Promise<void> => {
  const append = await floodmesh.join(url)
  for (let done = 0; done < count; done += 50) {
    await Promise.all(Array.from({ length: Math.min(50, count - done) }, (_, i) => append(lineOf(done + i))))
  }
}

const fillAt = async (location: string, count: number): Promise<string> => {
  await Effect.runPromise(Effect.scoped(Effect.flatMap(openDatabase(location), (database) => fill(database, count))))
  return location
}

/** Starts a relay on a filled database, and appends the journal's last entries through it. */
const prepare = async (name: string, location: string, length: number, signed: number): Promise<Subject> => {
  const host = await startServer("floodmesh", location)
  await appendMany(host.address, signed)
  return { name, length, host, openings: [] }
}

/** The milliseconds until a client that is linked, and has never seen the journal, has verified its latest entries. */
const timeOpening = ({ host, length }: Subject): Promise<number> =>
  Effect.gen(function* () {
    const journals = yield* connect(host.address)
    const start = performance.now()
    const journal = yield* journals.openBytes(JOURNAL.name, { latest: LATEST })
    yield* Stream.runDrain(Stream.takeUntil(journal.status.changes, ({ state }) => state !== "loading"))
    const millis = performance.now() - start
    const [{ state }, entries] = [yield* journal.status, yield* journal.entries]
    const areLatest = entries.every(({ position, data }, i) => position === length - LATEST + i + 1 && data)
    if (state === "current" && entries.length === LATEST && areLatest) return millis
    return yield* Effect.dieMessage(
      `The journal is ${state}, and its ${entries.length} entries should be the latest 50.`
    )
  }).pipe(Effect.scoped, Effect.runPromise)

/** Reads `count` entries from the oldest on, and starts again whenever it has reached the journal's end. */
const readMany = (url: string, length: number, count: number): Promise<void> =>
  Effect.gen(function* () {
    const journal = yield* (yield* connect(url, { trustRelay: true })).openBytes(JOURNAL.name, { latest: 0 })
    for (let left = count; left > 0; left -= length) {
      const wanted = Math.min(left, length)
      const last = yield* Stream.runFold(Stream.take(journal.read(), wanted), 0, (position, change) => {
        if (change._tag === "Added" && change.entry.position === position + 1) return position + 1
        throw new Error(`The reader did not get entry ${position + 1} in its turn.`)
      })
      if (last !== wanted) yield* Effect.dieMessage(`The reader got ${last} of ${wanted} entries.`)
    }
  }).pipe(Effect.scoped, Effect.runPromise)

const measureMemory = async ({ name, host, length }: Subject, { appends, reads }: Sizes): Promise<Figures> => {
  await appendMany(host.address, appends)
  const appended = await host.memory()
  await readMany(host.address, length + appends, reads)
  const read = await host.memory()
  return {
    [`${name}: heap MB after appends`]: appended.live / 1e6,
    [`${name}: heap MB after reads`]: read.live / 1e6,
    [`${name}: RSS MB after appends`]: appended.rss / 1e6,
    [`${name}: RSS MB after reads`]: read.rss / 1e6
  }
}

export const measureLengths = async (newLocation: () => Promise<string>, sizes: Sizes): Promise<Figures> => {
  const ofShort = await fillAt(await newLocation(), sizes.short - sizes.signed)
  const ofLong = await fillAt(await newLocation(), sizes.long - sizes.signed)
  // The relays start together, since the RSS of a process also depends on its age.
  const [short, long] = await Promise.all([
    prepare("short", ofShort, sizes.short, sizes.signed),
    prepare("long", ofLong, sizes.long, sizes.signed)
  ])
  for (let i = 0; i < sizes.openings; i++) {
    for (const subject of i % 2 ? [short, long] : [long, short]) subject.openings.push(await timeOpening(subject))
  }
  // Both at once, since a relay that waited for its turn would give memory back meanwhile.
  const memory = await Promise.all([short, long].map((subject) => measureMemory(subject, sizes)))
  const openings = { "short: open ms": quantile(short.openings, 0.5), "long: open ms": quantile(long.openings, 0.5) }
  return Object.assign(openings, ...memory)
}
