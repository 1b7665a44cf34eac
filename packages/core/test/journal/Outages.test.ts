/** What a journal does when links, relays and the database fail, and when the database is put back or replaced. */
import { Context, Effect, Layer, Logger } from "effect"
import { describe, expect, it } from "vitest"
import { Relay, Transport } from "../../src/index.js"
import { RELAY_ROOM } from "../../src/link/Handshake.js"
import { MemoryDatabase } from "../../src/testing/index.js"
import { delays, kbit, token, worst } from "../Field.js"
import { chatRoom, numbered, openOn, short } from "./Chat.js"

describe("an outage", () => {
  it("of the database for a minute delays no message, and all appends are stored afterwards", async () => {
    const { join, settle, act, database, repeat, time } = await chatRoom()
    const [a, b] = [await join("a"), await join("b")]
    await settle()
    await act(database.setAvailable(false))
    const calls = []
    await repeat(60, 1000, (i) => [calls.push(a.append(`${i + 1}`)), a.say(), a.say(0, { transient: true })])
    expect([b.messages.length, worst(delays(b.messages))]).toEqual([120, 20])
    expect(calls.filter(({ isDone }) => isDone)).toEqual([])
    expect(a.lines()).toEqual(numbered(1, 60).map((n) => `${n}(pending)`))
    expect(b.status()).toMatchObject({ state: "offline", reason: "the relay's database is not available" })
    await act(database.setAvailable(true))
    await time.run(3000)
    expect([a.lines(), b.lines(), b.status().state]).toEqual([numbered(1, 60), numbered(1, 60), "current"])
  })

  it("of the link shows in the status, and a member catches up on edits and removals too", async () => {
    const { join, settle, cut, link } = await chatRoom()
    const [a, b] = [await join("a"), await join("b")]
    for (const id of "123") a.append(id, { id })
    await settle()
    await cut("bR")
    for (const id of "456") a.append(id, { id })
    for (const id of "25") a.remove(id)
    a.edit("1", "1!")
    b.append("mine")
    await settle()
    expect([b.status().state, b.lines()]).toEqual(["offline", ["1", "2", "3", "mine(pending)"]])
    await link("bR")
    await settle()
    expect(b.lines()).toEqual(["1!", "(removed)", "3", "4", "(removed)", "6", "mine"])
    expect(b.status()).toEqual({ state: "current", hasOlder: false, reason: undefined, resets: 0 })
  })

  it("of the link leaves a stored entry listed while its edit and its removal are pending", async () => {
    const { join, settle, cut, link, time } = await chatRoom()
    const a = await join("a")
    await settle()
    a.append("typo", { id: "x" })
    // The edit is made while the append is under way, and so is still pending when the entry has been stored.
    await time.run(5)
    a.edit("x", "fixed")
    await time.until(() => a.lines().join() === "fixed")
    await cut("aR")
    a.remove("x")
    await settle()
    expect(a.lines()).toEqual(["fixed"])
    await link("aR")
    await settle()
    expect(a.lines()).toEqual(["(removed)"])
  })

  it("of hours makes a member load the latest page, and not all that it missed", async () => {
    const { join, settle, cut, link, time } = await chatRoom()
    const [a, b] = [await join("a", {}, { latest: 0 }), await join("b")]
    await settle()
    await cut("bR")
    for (const n of numbered(1, 1200)) a.append(n)
    await time.run(5000)
    await link("bR")
    await settle()
    expect([b.lines(), b.status()]).toMatchObject([numbered(1151, 1200), { state: "current", resets: 1 }])
  })

  it("that swallows the answer stores nothing twice, and a retried edit does not undo a later one", async () => {
    const { join, settle, time, act, network, link, login, startRelay, relay } = await chatRoom()
    await relay.stop()
    await startRelay("R", { authorize: ({ login }) => ({ user: JSON.parse(login).user }) })
    const [phone, laptop] = [await join("p", { login: login("ann") }), await join("l", { login: login("ann") })]
    await settle()
    phone.append("one", { id: "1" })
    await settle()
    const calls = [phone.edit("1", "from the phone"), phone.append("two")]
    await time.run(15)
    await act(network.silence("p", "R"))
    await settle()
    expect(laptop.entries()).toMatchObject([{ data: "from the phone", mine: true, user: "ann" }, { data: "two" }])
    laptop.edit("1", "from the laptop")
    await settle()
    expect(calls.filter(({ isDone }) => isDone)).toEqual([])
    await act(network.heal)
    await link("pR")
    await settle()
    expect([phone.lines(), laptop.lines()]).toEqual(Array(2).fill(["from the laptop", "two"]))
    expect(calls.map(({ value }) => value.position)).toEqual([1, 2])
  })

  it("that swallows a refusal does not let the refused write undo a later one", async () => {
    const { join, settle, time, act, network } = await chatRoom()
    const a = await join("a")
    await settle()
    const calls = [a.remove("x"), a.append("stays", { id: "x" })]
    await time.run(15)
    await act(network.silence("a", "R"))
    await settle()
    await act(network.heal)
    await settle()
    expect([calls[0].error.code, a.lines()]).toEqual(["NotFound", ["stays"]])
  })

  it("of the relay lets members with a direct link see each other's pending entries", async () => {
    const { join, settle, cut, link } = await chatRoom()
    const [a, b] = [await join("a"), await join("b")]
    await link("ab")
    await settle()
    for (const pair of ["aR", "bR"]) await cut(pair)
    for (const id of "xyz") a.append(id, { id })
    await settle()
    a.edit("x", "x!")
    a.remove("y")
    await settle()
    expect(b.entries()).toMatchObject([{ data: "x!", state: "pending", mine: false }, { data: "z" }])
    await link("aR")
    await settle()
    expect(b.lines()).toEqual(["x!(pending)", "z(pending)"])
    await link("bR")
    await settle()
    expect(b.lines()).toEqual(["x!", "(removed)", "z"])
  })
})

describe("a cursor that cannot be honoured", () => {
  it("gives a Reset after a restore, also once the journal has grown past it", async () => {
    const { join, settle, act, database, cut, link } = await chatRoom()
    const [a, b] = [await join("a"), await join("b")]
    const changes = b.read()
    a.append("kept")
    await settle()
    const restore = await act(database.backup)
    a.append("lost")
    await settle()
    await cut("bR")
    await act(restore)
    for (const text of ["new 1", "new 2"]) a.append(text)
    await settle()
    await link("bR")
    await settle()
    const after = ["kept", "new 1", "new 2"]
    expect(short(changes)).toEqual(["Added kept", "Added lost", "Reset restored", ...after.map((it) => `Added ${it}`)])
    expect([a.lines(), b.lines(), a.status().resets, b.status().resets]).toEqual([after, after, 1, 1])
  })

  it("lists a new entry of its own all along, although an entry of the old database has its position", async () => {
    const { join, settle, act, database, time } = await chatRoom()
    const a = await join("a")
    const restore = await act(database.backup)
    for (const text of ["lost 1", "lost 2"]) a.append(text)
    await settle()
    await act(restore)
    a.append("new")
    const missing = []
    await time.until(() => {
      if (!a.lines().some((line) => line.startsWith("new"))) missing.push(a.lines())
      return a.lines().join() === "new"
    }, 2000)
    expect(missing).toEqual([])
  })

  it("gives a Reset on a relay with another database", async () => {
    const { join, settle, act, startRelay, cut, link } = await chatRoom()
    await startRelay("S", { database: await act(MemoryDatabase.make) })
    const a = await join("a")
    const changes = a.read()
    a.append("here")
    await settle()
    await cut("aR")
    await link("aS")
    await settle()
    expect([short(changes), a.lines(), a.status().resets]).toEqual([["Added here", "Reset replaced"], [], 1])
  })

  it("gives a Reset if entries have expired unread, and none if they had been read", async () => {
    const { join, settle, time } = await chatRoom({ keep: "1 minute" })
    const a = await join("a")
    const live = a.read()
    for (const text of ["old 1", "old 2"]) a.append(text)
    await time.run(70_000)
    expect(a.lines()).toEqual([])
    a.append("new")
    await settle()
    const later = [a.read({ after: live[0].cursor }), a.read({ after: live[1].cursor }), a.read()]
    await settle()
    expect(later.map(short)).toEqual([["Reset expired", "Added new"], ["Added new"], ["Added new"]])
    expect([a.entries(), a.status()]).toMatchObject([[{ position: 3 }], { hasOlder: false, resets: 0 }])
  })

  it("learns that an entry is gone if it expires before the reader has got its removal or its edit", async () => {
    const { join, settle, time } = await chatRoom({ keep: "1 minute" })
    const a = await join("a")
    const live = a.read()
    for (const id of "xy") a.append(id, { id })
    await time.run(40_000)
    a.append("z")
    await settle()
    const { cursor: after } = live.at(-1)
    a.remove("x")
    a.edit("y", "y!")
    await time.run(30_000)
    const [behind, fresh] = [a.read({ after }), a.read()]
    await settle()
    expect([short(behind), short(fresh), a.lines()]).toEqual([["Removed x", "Removed y"], ["Added z"], ["z"]])
    await time.run(40_000)
    const farBehind = a.read({ after })
    await settle()
    expect([short(farBehind), short(live).slice(3)]).toEqual([["Reset expired"], ["Removed x", "Edited y!"]])
  })

  it("with latest gets no past changes to earlier entries, but every new change", async () => {
    const { join, settle } = await chatRoom()
    const a = await join("a")
    for (const id of "xyz") a.append(id, { id })
    a.edit("x", "x!")
    a.remove("y")
    await settle()
    const changes = a.read({ latest: 1 })
    await settle()
    a.remove("x")
    await settle()
    expect(short(changes)).toEqual(["Added z", "Removed x"])
  })
})

describe("relays", () => {
  it("that share a database serve the same journal, and a member moves between them unnoticed", async () => {
    const { join, settle, startRelay, cut, link, member } = await chatRoom()
    await startRelay("S")
    const [a, b] = [await join("a"), await openOn(await member("b"))]
    await link("bS")
    for (const n of numbered(1, 3)) a.append(n)
    await settle()
    a.append("4")
    await cut("aR")
    await link("aS")
    await settle()
    expect([a.lines(), b.lines(), a.status().resets]).toEqual([numbered(1, 4), numbered(1, 4), 0])
  })

  it("give NoDatabase only if none of them has one, and a journal recovers when one does", async () => {
    const { join, settle, startRelay, link } = await chatRoom({ database: undefined })
    const a = await join("a")
    const [call, changes] = [a.append("refused"), a.read()]
    await settle()
    expect([call.error.code, changes.end.error.code]).toEqual(["NoDatabase", "NoDatabase"])
    expect(a.status()).toMatchObject({ state: "failed", reason: expect.stringContaining("--database") })
    await startRelay("S", { database: Effect.runSync(MemoryDatabase.make) })
    await link("aS")
    await settle()
    a.append("stored")
    await settle()
    expect([a.status().state, a.lines()]).toEqual(["current", ["stored", "refused(failed)"]])
  })

  it.each([
    ["the same database", (database) => database, 0],
    ["another database", () => Effect.runSync(MemoryDatabase.make), 1],
    ["no database", () => undefined, 1]
  ])("that are joined to one with %s say so if it differs", async (_, other, count) => {
    const { act, database, startRelay, link, settle, network } = await chatRoom()
    const errors = []
    const logger = Logger.replace(
      Logger.defaultLogger,
      Logger.make(({ logLevel, message }) => logLevel.label === "ERROR" && errors.push(String(message)))
    )
    const context = await act(Layer.build(network.transport("T")))
    await act(Effect.provide(Relay.make({ token, database }, Context.get(context, Transport)), logger))
    await startRelay("S", { database: other(database) }, RELAY_ROOM)
    await link("TS")
    await settle()
    expect(errors).toEqual(Array(count).fill(expect.stringContaining("do not see the same journals")))
  })
})

it("a member on a slow line loads older entries while new ones keep its window full", async () => {
  const { join, settle, link, repeat } = await chatRoom()
  const [a, b] = [await join("a", {}, { latest: 0 }), await join("b", { trustRelay: true })]
  await settle()
  await repeat(11, 300, (i) => numbered(1, 100).map((n) => a.append(`${i} ${n}`)))
  await link("bR", { delay: 300 })
  const older = b.loadOlder(20)
  await repeat(20, 100, () => a.append("more"))
  expect(older).toMatchObject({ isDone: true, error: undefined })
})

it("a page of large entries holds up a plain message for under 1 s on a link of 1 Mbit/s", async () => {
  const { join, settle, member, link, repeat, time } = await chatRoom()
  const a = await join("a", {}, { latest: 0 })
  for (const size of [1_000_000, ...Array(10).fill(60_000), 1_000_000]) a.append("x".repeat(size))
  await settle()
  const slow = await member("b")
  await link("bR", { delay: 25, rate: kbit(1000) })
  await settle()
  const chat = await openOn(slow)
  await repeat(200, 100, () => a.say())
  expect([chat.status().state, slow.messages.length > 190]).toEqual(["loading", true])
  await time.until(() => chat.status().state === "current", 10_000)
  expect(chat.entries()).toHaveLength(12)
  expect(worst(delays(slow.messages))).toBeLessThan(1000)
})
