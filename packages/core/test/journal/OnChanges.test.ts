/** The relay's option `onChanges`. */
import { Effect, Logger } from "effect"
import { expect, it } from "vitest"
import { DatabaseError } from "../../src/database/index.js"
import { Relay } from "../../src/index.js"
import { CHAT, chatRoom, json, numbered } from "./Chat.js"

const text = ({ type, entry }) => (entry?.data ? `${type} ${JSON.parse(new TextDecoder().decode(entry.data))}` : type)

/** A receiver that keeps the batches that it takes. While `fault` is set, it answers with that instead. */
const receiver = () => {
  const self = {
    batches: [],
    calls: 0,
    fault: undefined,
    lines: () => self.batches.flat().map(text),
    onChanges: (changes) => {
      self.calls++
      return self.fault ? self.fault() : void self.batches.push(changes)
    }
  }
  return self
}

/** The relay `R` has no receiver, and is the one that writes. */
const setUp = async (options?) => {
  const room = await chatRoom(options)
  const { relay, run } = room.relay
  const append = (lines, journal = "chat") =>
    run(Effect.forEach(lines, (id) => relay.appendEntry("default", journal, json(id), { id })))
  return { ...room, append }
}

it("gets the history, and then each change within moments", async () => {
  const { startRelay, append, join, settle, time, relay } = await setUp()
  const app = receiver()
  await append(["old"])
  await startRelay("S", { onChanges: app.onChanges })
  const a = await join("a")
  await settle()
  for (const call of [
    () => a.append("new", { id: "x" }),
    () => a.edit("x", "new!"),
    () => a.remove("x"),
    () => relay.run(relay.relay.eraseRoom("default"))
  ]) {
    const count = app.calls
    await call()
    await time.run(100)
    expect(app.calls).toBe(count + 1)
  }
  expect(app.lines()).toEqual(["added old", "added new", "edited new!", "removed", "reset"])
  expect(app.batches.slice(3).flat()).toMatchObject([
    { room: "default", journal: "chat", entry: { id: "x", position: 2, state: "removed", data: undefined } },
    { room: "default", journal: "chat" }
  ])
})

it.each([
  ["throws", () => JSON.parse("{")],
  ["rejects", () => Promise.reject(undefined)],
  ["fails", () => Effect.fail("no")],
  ["interrupts itself", () => Effect.interrupt],
  ["never answers", () => new Promise(() => {})]
])("a receiver that %s for a minute is tried less and less, logged once, and misses nothing", async (_, fault) => {
  const { database, append, time, act, relay } = await setUp()
  const [app, logs] = [Object.assign(receiver(), { fault }), []]
  const logger = Logger.replace(
    Logger.defaultLogger,
    Logger.make(({ logLevel }) => logs.push(logLevel.label))
  )
  const { metrics } = await act(Effect.provide(Relay.make({ database, onChanges: app.onChanges }), logger))
  const metric = async (name) => Number((await act(metrics)).match(`\nfloodmesh_changes_${name} (.*)`)[1])
  const failures = await metric("failures_total")
  await append([...numbered(1, 120), "regretted"])
  await time.run(65_000)
  expect(app.calls).toBeLessThan(15)
  expect(await metric("failures_total")).toBeGreaterThan(failures + 1)
  expect([await metric("backlog"), (await metric("wait_seconds")) > 60]).toEqual([121, true])
  await relay.run(relay.relay.removeEntry(...CHAT, "regretted"))
  app.fault = undefined
  await time.run(35_000)
  expect(app.lines()).toEqual([...numbered(1, 120).map((n) => `added ${n}`), "removed"])
  expect([logs, await metric("backlog")]).toEqual([["ERROR", "INFO"], 0])
})

it("a receiver that cannot get through a full batch in time gets smaller ones, until it is fast again", async () => {
  const { startRelay, append, time } = await setUp()
  await append(numbered(1, 120))
  const app = receiver()
  let millisEach = 700
  const onChanges = (changes) => Effect.map(Effect.sleep(millisEach * changes.length), () => app.onChanges(changes))
  await startRelay("S", { onChanges })
  await time.run(160_000)
  expect(app.lines()).toEqual(numbered(1, 120).map((n) => `added ${n}`))
  millisEach = 0
  await Promise.all(numbered(121, 600).map((n) => append([n])))
  await time.run(5000)
  expect([app.lines().length, Math.max(...app.batches.map(({ length }) => length))]).toEqual([600, 100])
})

it("a new reason for failing is logged too", async () => {
  const { database, append, time, act } = await setUp()
  const [app, logs] = [Object.assign(receiver(), { fault: () => Effect.fail("down") }), []]
  const logger = Logger.replace(
    Logger.defaultLogger,
    Logger.make(({ message }) => logs.push(String(message).split(": ")[1]))
  )
  await act(Effect.provide(Relay.make({ database, onChanges: app.onChanges }), logger))
  await append(["1"])
  await time.run(5000)
  app.fault = () => Effect.fail("misconfigured")
  await time.run(60_000)
  expect(logs).toEqual(["down", "misconfigured"])
})

it("a call that outlasts its relay's stop is given time to end before the next relay delivers", async () => {
  const { startRelay, append, time, relay } = await setUp()
  const events = []
  const slowly = (changes) => relay.run(Effect.map(Effect.sleep(6000), () => void events.push(...changes.map(text))))
  const first = await startRelay("S", { onChanges: slowly })
  await time.run(100)
  await startRelay("T", { onChanges: (changes) => void events.push(...changes.map(text)) })
  await append(["regretted"])
  await time.run(500)
  await relay.run(relay.relay.removeEntry(...CHAT, "regretted"))
  await first.stop()
  await time.run(10_000)
  expect(events).toEqual(["added regretted", "removed"])
})

it("batches are bounded, and a long backlog does not hold up another journal", async () => {
  const { startRelay, append, settle, relay } = await setUp()
  await append(numbered(1, 400))
  for (let n = 0; n < 5; n++) await relay.run(relay.relay.appendEntry("default", "large", new Uint8Array(70_000)))
  for (const n of numbered(1, 60)) await append([n], `quiet-${n}`)
  const app = receiver()
  await startRelay("S", { onChanges: app.onChanges })
  await settle()
  const count = (batches, name) => batches.flat().filter(({ journal }) => journal.startsWith(name)).length
  expect(count(app.batches.slice(0, 3), "quiet")).toBe(60)
  expect(Math.max(...app.batches.map(({ length }) => length))).toBe(100)
  expect(Math.max(...app.batches.map((batch) => count([batch], "large")))).toBe(1)
  const chat = app.batches.flat().filter(({ journal }) => journal === "chat")
  expect([chat.map(({ entry }) => entry.id), count(app.batches, "large")]).toEqual([numbered(1, 400), 5])
})

it("entries that expire before they are delivered become a reset", async () => {
  const { startRelay, append, time } = await setUp({ keep: "10 seconds" })
  await append(["gone"])
  await time.run(12_000)
  await append(["kept"])
  const app = receiver()
  await startRelay("S", { onChanges: app.onChanges })
  await time.run(15_000)
  expect(app.lines()).toEqual(["reset", "added kept"])
})

it("a removal that is not delivered before its entry expires still arrives, or else a reset does", async () => {
  for (const [outage, lines] of [
    [5000, ["added x", "added y", "removed"]],
    [12_000, ["added x", "added y", "reset"]]
  ]) {
    const { startRelay, append, time, relay } = await setUp({ keep: "10 seconds" })
    const app = receiver()
    const first = await startRelay("S", { onChanges: app.onChanges })
    await append(["x"])
    await time.run(7000)
    await append(["y"])
    await time.run(500)
    await first.stop()
    await relay.run(relay.relay.removeEntry(...CHAT, "x"))
    await time.run(outage)
    await startRelay("T", { onChanges: app.onChanges })
    await time.run(15_000)
    expect(app.lines()).toEqual(lines)
  }
})

it("one relay delivers, also to a slow receiver, and another goes on from there when it stops", async () => {
  const { startRelay, append, time } = await setUp()
  const [first, second] = [receiver(), receiver()]
  const slow = await startRelay("S", {
    onChanges: (it) =>
      Effect.delay(
        Effect.sync(() => first.onChanges(it)),
        20_000
      )
  })
  await time.run(100)
  await startRelay("T", { onChanges: second.onChanges })
  await append(["1"])
  await time.run(25_000)
  await slow.stop()
  await append(["2"])
  await time.run(600)
  expect([first.lines(), second.lines()]).toEqual([["added 1"], ["added 2"]])
})

it("a relay that loses the database gives up its delivery before another takes over, within 10 s", async () => {
  const { startRelay, append, time, database } = await setUp()
  let isCut = false
  const lease = (...args) => (isCut ? new DatabaseError({ message: "cut off" }) : database.lease(...args))
  const events = []
  const hang = () => Effect.onInterrupt(Effect.never, () => Effect.sync(() => events.push("gave up")))
  await startRelay("S", { database: { ...database, lease }, onChanges: hang })
  await time.run(100)
  await startRelay("T", { onChanges: (changes) => void events.push(...changes.map(text)) })
  await append(["1"])
  await time.run(2000)
  isCut = true
  await time.run(10_000)
  expect(events).toEqual(["gave up", "added 1"])
})

it("must be a function, and needs a database", async () => {
  const { act, database } = await chatRoom()
  for (const options of [{ onChanges: () => {} }, { database, onChanges: "url" }]) {
    expect(await act(Effect.flip(Relay.make(options)))).toMatchObject({ _tag: "InvalidOption", option: "onChanges" })
  }
})
