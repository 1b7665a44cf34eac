/** The calls that an app's backend makes on journals, through a relay. */
import { Effect } from "effect"
import { describe, expect, it } from "vitest"
import { checkWrite } from "../../src/database/Checks.js"
import { generateSecret, relayRoomName } from "../../src/index.js"
import { authorize } from "../login/Logins.js"
import { CHAT, chatRoom, json, numbered, openOn, short } from "./Chat.js"

const codeOf = (effect) => Effect.map(Effect.flip(effect), (error) => error.code ?? error.option ?? error._tag)

describe("appendEntry", () => {
  it("reaches members as the server's, and opens no room", async () => {
    const {
      relay: { relay, run },
      join,
      settle
    } = await chatRoom()
    expect(await run(relay.appendEntry(...CHAT, json("hello"), { id: "x" }))).toMatchObject({ id: "x", position: 1 })
    expect(await run(relay.rooms)).toEqual([])
    const a = await join("a")
    a.append("mine")
    await settle()
    await run(relay.appendEntry(...CHAT, json("live")))
    const removal = a.remove("x")
    await settle()
    expect(a.entries().map((it) => [it.data, "server" in it && it.server, it.mine])).toEqual([
      ["hello", true, false],
      ["mine", false, true],
      ["live", true, false]
    ])
    expect(removal.error.code).toBe("Forbidden")
  })

  it("stores an id once over all relays, and fails for another author's id", async () => {
    const {
      relay: { relay, run },
      startRelay,
      join,
      settle
    } = await chatRoom()
    const other = await startRelay("S", { token: undefined })
    const first = await run(relay.appendEntry(...CHAT, json("one"), { id: "x" }))
    const a = await join("a")
    const taken = a.append("mine", { id: "x" })
    a.append("mine", { id: "y" })
    await settle()
    expect(await other.run(other.relay.appendEntry(...CHAT, json("two"), { id: "x" }))).toEqual(first)
    expect(await run(codeOf(relay.appendEntry(...CHAT, json("two"), { id: "y" })))).toBe("Conflict")
    expect([taken.error.code, (await run(relay.listEntries(...CHAT))).entries.length]).toEqual(["Conflict", 2])
  })

  it("cannot be repeated by a member who has read the server's signature", async () => {
    const {
      relay: { relay, run },
      database
    } = await chatRoom()
    await run(relay.appendEntry(...CHAT, json("hello")))
    const journal = { room: "default", name: "chat" }
    const { rows } = await run(database.page(journal, { after: 0, limit: 1, maxBytes: 1 }))
    const { id, body, key, signature } = rows[0].entry
    const write = { action: 1, id, body, keys: [key], signatures: [signature] }
    const writer = { journal, remote: {}, settings: {}, maxEntryBytes: 0 }
    expect(await checkWrite(write, { ...writer, serverKey: new Uint8Array(32) })).toHaveProperty("proofs")
    expect(await checkWrite(write, { ...writer, serverKey: key })).toMatchObject({ code: "InvalidMessage" })
  })
})

it("listEntries pages in both directions, within a count and a size", async () => {
  const {
    relay: { relay, run }
  } = await chatRoom()
  const list = async (options, journal = "chat") => {
    const { entries, hasMore } = await run(relay.listEntries("default", journal, options))
    return [entries[0]?.position, entries.at(-1)?.position, hasMore]
  }
  expect(await list(undefined)).toEqual([undefined, undefined, false])
  await run(Effect.forEach(numbered(1, 1010), (n) => relay.appendEntry(...CHAT, json(n)), { concurrency: 200 }))
  for (const [options, wanted] of [
    [{}, [961, 1010, true]],
    [{ before: 51 }, [1, 50, false]],
    [{ before: 52 }, [2, 51, true]],
    [{ after: 0, limit: 2 }, [1, 2, true]],
    [{ after: 960 }, [961, 1010, false]],
    [{ after: 1010 }, [undefined, undefined, false]],
    [{ after: 3, before: 7 }, [4, 6, false]],
    [{ after: 3, before: 7, limit: 2 }, [4, 5, true]],
    [{ after: 0, limit: 5000 }, [1, 1000, true]]
  ])
    expect(await list(options), JSON.stringify(options)).toEqual(wanted)
  for (let n = 0; n < 3; n++) await run(relay.appendEntry("default", "large", new Uint8Array(600_000)))
  expect([await list({}, "large"), await list({ after: 0 }, "large")]).toEqual([
    [2, 3, true],
    [1, 2, true]
  ])
})

it("a private room's entries are listed without content and can be removed, but not appended", async () => {
  const { startRelay, member, link, act, settle } = await chatRoom()
  const secret = generateSecret()
  const room = await act(relayRoomName("default", secret))
  const changes = []
  const { relay, run } = await startRelay("S", { onChanges: (some) => void changes.push(...some) }, room)
  const a = await openOn(await member("a", { secret }))
  await link("aS")
  a.append("secret", { id: "x" })
  await settle()
  expect((await run(relay.listEntries(room, "chat"))).entries).toMatchObject([{ state: "stored", data: undefined }])
  expect(changes).toMatchObject([{ type: "added", room, entry: { id: "x", data: undefined } }])
  expect(await run(codeOf(relay.appendEntry(room, "chat", json("hi"))))).toBe("room")
  for (const _ of "12") await run(relay.removeEntry(room, "chat", "x"))
  await settle()
  expect([a.lines(), await run(codeOf(relay.removeEntry(room, "chat", "y")))]).toEqual([["(removed)"], "NotFound"])
})

it("eraseRoom resets lists and readers on every relay, and gives all bytes back", async () => {
  const { join, settle, startRelay, database, cut, link } = await chatRoom()
  const { relay, run } = await startRelay("S")
  const totalBytes = async () => {
    let bytes = Number.NaN
    await run(
      database.update([], (found) => {
        bytes = found.totalBytes
        return []
      })
    )
    return bytes
  }
  const [a, away] = [await join("a"), await join("b")]
  const changes = a.read()
  for (const round of "12") {
    a.append(round, { id: "x" })
    await settle()
    a.edit("x", `${round}!`)
    await settle()
    await cut("bR")
    for (const _ of "12") await run(relay.eraseRoom("default"))
    await link("bR")
    await settle()
    expect([a.lines(), away.lines(), await totalBytes()]).toEqual([[], [], 0])
    expect(a.status()).toMatchObject({ state: "current", hasOlder: false, resets: Number(round) })
  }
  expect(short(changes)).toEqual(["Added 1", "Edited 1!", "Reset expired", "Added 2", "Edited 2!", "Reset expired"])
  expect((await run(relay.appendEntry(...CHAT, json("new")))).position).toBe(3)
})

it("removeUserEntries removes all of one user's entries, and no others", async () => {
  const {
    relay: { relay, run },
    join,
    login,
    settle,
    time
  } = await chatRoom({ authorize })
  const [ada, bob] = [await join("a", { login: login("ada") }), await join("b", { login: login("bob") })]
  const notes = await openOn(ada, "notes")
  bob.append("bob's")
  await settle()
  for (const n of numbered(1, 450)) ada.append(n)
  notes.append("note")
  await time.run(5000)
  expect([await run(relay.removeUserEntries("ada")), await run(relay.removeUserEntries("ada"))]).toEqual([
    { removed: 451 },
    { removed: 0 }
  ])
  await settle()
  expect([[...new Set(bob.lines())], notes.lines()]).toEqual([["bob's", "(removed)"], ["(removed)"]])
})

it("each call says why it fails", async () => {
  const {
    relay: { relay, run, stop },
    startRelay,
    database,
    act
  } = await chatRoom({ maxEntryBytes: 9, maxJournals: 1 })
  const all = (on) => [
    on.appendEntry(...CHAT, json("")),
    on.listEntries(...CHAT),
    on.removeEntry(...CHAT, "x"),
    on.eraseRoom("default"),
    on.removeUserEntries("ada")
  ]
  const codes = (calls) => act(Effect.forEach(calls, codeOf))
  await run(relay.appendEntry(...CHAT, json("")))
  expect(
    await codes([
      relay.appendEntry(...CHAT, new Uint8Array(10)),
      relay.appendEntry("default", "second", json("")),
      relay.appendEntry(...CHAT, "text"),
      relay.appendEntry(...CHAT, json(""), { id: "" }),
      relay.listEntries("default", "x".repeat(256)),
      relay.listEntries(...CHAT, { after: -1 }),
      relay.listEntries(...CHAT, { before: 1.5 }),
      relay.listEntries(...CHAT, { limit: 0 }),
      relay.eraseRoom("~short"),
      relay.removeUserEntries(undefined)
    ])
  ).toEqual(["LimitExceeded", "LimitExceeded", "data", "id", "journal", "after", "before", "limit", "room", "user"])
  expect(await codes(all((await startRelay("S", { database: undefined })).relay))).toEqual(Array(5).fill("NoDatabase"))
  await act(database.setAvailable(false))
  expect(await codes(all(relay))).toEqual(Array(5).fill("DatabaseError"))
  await stop()
  expect(await codes(all(relay))).toEqual(Array(5).fill("NodeStopped"))
})
