/** What a relay refuses to store, and what a member refuses to believe. */
import { Effect } from "effect"
import { describe, expect, it } from "vitest"
import { generateSecret, relayRoomName } from "../../src/index.js"
import { authorize } from "../login/Logins.js"
import { text } from "../Mesh.js"
import { chatRoom, openOn, short } from "./Chat.js"

const codes = (calls) => calls.map(({ error }) => error?.code)

describe("a relay", () => {
  it("lets a login append only where it may publish, and lets it read everywhere", async () => {
    const { join, settle, login } = await chatRoom({ authorize })
    const ann = await join("a", { login: login("ann") })
    const bob = await join("b", { login: login("bob", { publish: ["other"] }) })
    const calls = [ann.append("hello"), bob.append("refused"), (await openOn(bob, "other")).append("allowed")]
    await settle()
    expect(codes(calls)).toEqual([undefined, "Forbidden", undefined])
    expect([ann.lines(), bob.lines()]).toEqual([["hello"], ["hello", "refused(failed)"]])
  })

  it("shows appends and edits to validate, and one that is refused affects no other", async () => {
    const validate = { chat: (message) => text(message) !== '"bad"' || JSON.parse("throws") }
    const { join, settle } = await chatRoom({ validate })
    const [a, b] = [await join("a"), await join("b")]
    const calls = [a.append("one", { id: "1" }), a.append("bad"), a.edit("1", "bad"), a.append("two")]
    const takenBack = [a.append("bad", { id: "x" }), a.remove("x")]
    await settle()
    expect(codes([...calls, ...takenBack])).toEqual([
      undefined,
      "InvalidMessage",
      "InvalidMessage",
      undefined,
      "InvalidMessage",
      undefined
    ])
    expect([a.lines(), b.lines()]).toEqual([
      ["one", "two", "bad(failed)"],
      ["one", "two"]
    ])
  })

  it.each([
    [{ maxEntryBytes: 600 }, "600"],
    [{ maxRoomJournalBytes: 2000 }, "maxRoomJournalBytes"],
    [{ maxTotalJournalBytes: 2000 }, "maxTotalJournalBytes"]
  ])("with %j refuses what is too much, and keeps what it has", async (limits, word) => {
    const { join, settle } = await chatRoom(limits)
    const a = await join("a")
    const calls = [
      a.append("x".repeat(500), { id: "x" }),
      a.append("y".repeat(700)),
      a.append("z"),
      a.edit("x", "x".repeat(900))
    ]
    await settle()
    expect(codes(calls)).toEqual([undefined, "LimitExceeded", undefined, "LimitExceeded"])
    expect(calls[1].error.message).toContain(word)
    expect(a.entries().map(({ state, data }) => `${state} ${data.length}`)).toEqual([
      "stored 500",
      "stored 1",
      "failed 700"
    ])
  })

  it("removes a stored entry though a second append of its id has failed", async () => {
    const { join, settle } = await chatRoom({ maxEntryBytes: 10 })
    const [a, b] = [await join("a"), await join("b")]
    a.append("short", { id: "x" })
    await settle()
    a.append("much too long", { id: "x" })
    await settle()
    a.remove("x")
    await settle()
    expect([a.lines(), b.lines()]).toEqual([["(removed)"], ["(removed)"]])
  })

  it("with maxJournals refuses a further journal, and goes on with those that it has", async () => {
    const { join, settle } = await chatRoom({ maxJournals: 1 })
    const a = await join("a")
    a.append("first")
    await settle()
    const calls = [(await openOn(a, "other")).append("refused"), a.append("second")]
    await settle()
    expect(codes(calls)).toEqual(["LimitExceeded", undefined])
  })

  it("stores an entry of maxMessageBytes, also in a private room, and none that is larger", async () => {
    const { startRelay, member, link, time, act } = await chatRoom()
    const secret = generateSecret()
    await startRelay("S", {}, await act(relayRoomName("default", secret)))
    const [a, b] = [await openOn(await member("a", { secret })), await openOn(await member("b", { secret }))]
    for (const pair of ["aS", "bS"]) await link(pair)
    const calls = [60_000, 2 ** 20, 2 ** 20 + 1].map((size) => a.append("x".repeat(size - 2)))
    await time.run(3000)
    expect([codes(calls), b.entries().length]).toEqual([[undefined, undefined, "LimitExceeded"], 2])
  })
})

describe.each([
  ["public", undefined],
  ["private", generateSecret()]
])("a member of a %s room", (_, secret) => {
  it.each([
    ["changed", ({ body }) => ({ body: Uint8Array.from(body).reverse() })],
    ["given another id", () => ({ id: "moved" })],
    ["passed off as an edit", () => ({ edit: "0".repeat(32) })]
  ])("leaves out an entry that the database has %s, and says so", async (_, tamper) => {
    const { database, startRelay, member, link, settle, act } = await chatRoom()
    const forge = (row) => (row.entry.position === 1 ? { ...row, entry: { ...row.entry, ...tamper(row.entry) } } : row)
    const page = (...args) => Effect.map(database.page(...args), (it) => ({ ...it, rows: it.rows.map(forge) }))
    await startRelay("S", { database: { ...database, page } }, secret && (await act(relayRoomName("default", secret))))
    const [a, b] = [await member("a", { secret }), await member("b", { secret })]
    for (const pair of ["aS", "bS"]) await link(pair)
    const writer = await openOn(a, "chat", { latest: 0 })
    for (const line of ["forged", "honest"]) writer.append(line)
    await settle()
    const reader = await openOn(b)
    const changes = reader.read()
    await settle()
    expect([reader.lines(), short(changes)]).toEqual([["honest"], ["Added honest"]])
    expect(b.eventsOf("Dropped").map(({ reason }) => reason)).toEqual(["bad-signature", "bad-signature"])
  })
})
