/** What an app can do with a journal while nothing goes wrong. */
import { Effect, Schema, Stream } from "effect"
import { describe, expect, it } from "vitest"
import { chatRoom, numbered, openOn, short } from "./Chat.js"

describe("a journal", () => {
  it("shows an entry as pending and then as stored, once, and in one order to all", async () => {
    const { join, settle, time } = await chatRoom()
    const [a, b] = [await join("a"), await join("b")]
    expect(a.status()).toEqual({ state: "loading", hasOlder: false, reason: undefined, resets: 0 })
    const shown = []
    await a.run(
      Effect.forkScoped(Stream.runForEach(a.journal.entries.changes, (list) => Effect.sync(() => shown.push(list))))
    )
    await settle()
    expect([a.status().state, a.entries()]).toEqual(["current", []])
    const sent = a.append("hello")
    await time.run(1)
    expect(a.entries()).toMatchObject([{ state: "pending", position: undefined, data: "hello", mine: true }])
    for (const n of numbered(1, 5)) [a.append(`a${n}`), b.append(`b${n}`)]
    await settle()
    expect(sent.value).toMatchObject({ id: shown[1][0].id, position: 1, state: "stored", data: "hello", mine: true })
    expect(a.lines()).toEqual(b.lines())
    expect(a.entries().map(({ position }) => `${position}`)).toEqual(numbered(1, 11))
    expect(a.lines().filter((line) => line[0] === "b")).toEqual(["b1", "b2", "b3", "b4", "b5"])
    expect(b.entries().map(({ mine }) => mine)).toEqual(b.lines().map((line) => line[0] === "b"))
    for (const list of shown.slice(1)) expect(list.filter(({ data }) => data === "hello")).toHaveLength(1)
  })

  it("outlives its room and its relay", async () => {
    const { join, settle, relay, startRelay } = await chatRoom()
    const a = await join("a")
    a.append("kept")
    await settle()
    await a.stop()
    await relay.stop()
    await startRelay("R")
    const b = await join("b")
    await settle()
    expect(b.lines()).toEqual(["kept"])
  })

  it("lets only the author edit and remove, also an entry that is not loaded", async () => {
    const { join, settle } = await chatRoom()
    const [a, b] = [await join("a", {}, { latest: 0 }), await join("b")]
    for (const id of ["x", "y"]) a.append(id, { id })
    await settle()
    const refused = [
      b.edit("x", "theirs"),
      b.remove("x"),
      b.append("again", { id: "x" }),
      a.edit("z", "none"),
      a.remove("z")
    ]
    const [edited] = [a.edit("x", "x!"), a.remove("y")]
    const late = a.edit("y", "too late")
    await settle()
    expect(refused.map(({ error }) => error.code)).toEqual([
      "Forbidden",
      "Forbidden",
      "Conflict",
      "NotFound",
      "NotFound"
    ])
    expect(late.error.code).toBe("NotFound")
    expect(edited.value).toMatchObject({ data: "x!", position: 1, editedAt: expect.any(Number) })
    expect(b.lines()).toEqual(["x!", "(removed)"])
  })

  it("stores an id once, and gives back the first entry or its removal", async () => {
    const { join, settle } = await chatRoom()
    const a = await join("a")
    const calls = [a.append("first", { id: "x" }), a.append("second", { id: "x" })]
    await settle()
    a.remove("x")
    const third = a.append("third", { id: "x" })
    await settle()
    expect(calls.map(({ value }) => value.data)).toEqual(["first", "first"])
    expect([third.value.state, a.lines()]).toEqual(["removed", ["(removed)"]])
  })

  it("loads the latest entries, and pages backwards across several frames", async () => {
    const { join, settle } = await chatRoom()
    const a = await join("a")
    for (const n of numbered(1, 700)) a.append(n)
    await settle()
    const b = await join("b")
    await settle()
    expect([b.lines(), b.status().hasOlder]).toEqual([numbered(651, 700), true])
    b.loadOlder(10)
    b.loadOlder(400)
    await settle()
    expect(b.lines()).toEqual(numbered(241, 700))
    b.loadOlder(400)
    await settle()
    expect([b.lines(), b.status().hasOlder]).toEqual([numbered(1, 700), false])
  })

  it("holds a bounded number of entries, and can load again what it has dropped", async () => {
    const { join, time, settle } = await chatRoom()
    const [a, b] = [await join("a", {}, { latest: 0 }), await join("b", { trustRelay: true })]
    await settle()
    for (const n of numbered(1, 1500)) {
      a.append(n)
      if (n.endsWith("00")) await time.run(300)
    }
    await settle()
    expect([b.lines(), b.status()]).toMatchObject([numbered(501, 1500), { hasOlder: true, resets: 0 }])
    b.loadOlder(5)
    await settle()
    expect(b.lines()).toEqual(numbered(496, 1500))
  })

  it("leaves out an entry that does not fit the schema, and says so", async () => {
    const { join, settle } = await chatRoom()
    const [a, b] = [await join("a"), await join("b")]
    const loose = await openOn(a, "chat", {}, Schema.Any)
    loose.append(7)
    const misfit = a.append(8)
    a.append("fits")
    await settle()
    expect(misfit.error.code).toBe("InvalidMessage")
    expect(b.entries()).toMatchObject([{ position: 2, data: "fits" }])
    expect(b.eventsOf("Dropped")).toMatchObject([{ reason: "invalid" }])
  })

  it("refuses arguments that are not usable, and lives on", async () => {
    const { join, settle } = await chatRoom()
    const a = await join("a")
    const calls = [
      ...["", "x".repeat(256), 7, "\ud800", ".", ".."].flatMap((id) => [
        a.append("x", { id }),
        a.edit(id, "x"),
        a.remove(id)
      ]),
      ...[-1, 1.5, Number.NaN, "5", 10_001].map((count) => a.loadOlder(count)),
      ...[{ after: "" }, { after: "a.b.c" }, { after: 5 }, { latest: -1 }, "cursor"].map((how) => a.read(how).end),
      a.append("x", "id")
    ]
    a.append("fine")
    await settle()
    expect(calls.map(({ error }) => error?.code)).toEqual(calls.map(() => "InvalidMessage"))
    expect(a.lines()).toEqual(["fine"])
    for (const name of ["", ".."]) await expect(openOn(a, name)).rejects.toThrow("name must be")
    await expect(openOn(a, "chat", { latest: Number.POSITIVE_INFINITY })).rejects.toThrow("latest must be")
  })
})

it("a node that follows too many journals is told so, and keeps its link", async () => {
  const { join, settle, time } = await chatRoom()
  const a = await join("a")
  const readers = numbered(1, 1100).map(() => a.read())
  await time.run(5000)
  a.append("still works")
  await settle()
  expect(readers.filter(({ end }) => end.error?.code === "LimitExceeded").length).toBeGreaterThanOrEqual(100)
  expect([a.eventsOf("LinkDown"), a.entries().at(-1).state]).toEqual([[], "stored"])
})

describe("read", () => {
  it("goes on from a cursor in the middle of the last transaction", async () => {
    const { join, settle } = await chatRoom()
    const a = await join("a")
    const live = a.read()
    await settle()
    for (const n of numbered(1, 3)) a.append(n)
    await settle()
    const later = a.read({ after: live[1].cursor })
    await settle()
    expect(short(later)).toEqual(["Added 3"])
  })

  it("gives every change, and goes on from any cursor", async () => {
    const { join, settle } = await chatRoom()
    const a = await join("a")
    const live = a.read()
    for (const step of [
      () => a.append("one", { id: "1" }),
      () => a.append("two", { id: "2" }),
      () => a.edit("1", "one!"),
      () => a.remove("2"),
      () => a.append("three", { id: "3" })
    ]) {
      step()
      await settle()
    }
    expect(short(live)).toEqual(["Added one", "Added two", "Edited one!", "Removed 2", "Added three"])
    const later = [
      a.read(),
      a.read({ after: live[2].cursor }),
      a.read({ after: live[4].cursor }),
      a.read({ latest: 1 })
    ]
    await settle()
    expect(later.map(short)).toEqual([
      ["Added one!", "Edited one!", "Removed 2", "Added three"],
      ["Removed 2", "Added three"],
      [],
      ["Added three"]
    ])
    await a.stop()
    await settle()
    expect(live.end).toMatchObject({ isDone: true, error: undefined })
  })
})
