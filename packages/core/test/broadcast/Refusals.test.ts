/** A refusal affects only the refused message, its author learns which one it was, and nobody waits for it. */

import { Effect } from "effect"
import { describe, expect, it } from "vitest"
import { Direct, DirectLive, generateSecret } from "../../src/index.js"
import { field, MiB } from "../Field.js"
import { guarded } from "../login/Logins.js"
import { bytes, text } from "../Mesh.js"

const validate = { chat: (message) => !text(message).startsWith("bad") }
const short = (messages) => messages.map((message) => text(message).slice(0, 6).trim())
const refusedOf = (member) => member.eventsOf("Dropped").filter(({ id }) => id !== undefined)

/** Publishes the lines in one tick, so that they share a packet where they can. */
const sayAll = ({ run, node }, lines, options = { topic: "chat" }) =>
  run(Effect.forEach(lines, (line) => node.publish(bytes(line), options)))

/** a - R - b */
const room = async (ofRelay, ofMembers = {}) => {
  const f = await field()
  const [a, b] = [await f.member("a", ofMembers), await f.member("b", ofMembers)]
  await f.relay("R", ofRelay)
  for (const pair of ["aR", "bR"]) await f.link(pair, { delay: 20 })
  await f.time.run(1000)
  return { ...f, a, b }
}

describe("a relay's validate", () => {
  it.each([
    [["fine 1", "bad", "fine 2"]],
    [["bad"]],
    [["bad 1", "bad 2", "fine 1"]],
    [["bad 1", "fine 1", "bad 2", "fine 2", "fine 3", "bad 3"]]
  ])("refuses only the bad ones of %j, and flush waits for the others", async (lines) => {
    const { a, b, time } = await room({ validate })
    const sent = await sayAll(a, lines)
    const left = a.run(a.node.flush).then(async () => {
      await sayAll(a, ["last"])
      await a.run(a.node.flush)
      await a.stop()
    })
    await time.run(1000)
    await left
    const good = [...lines.filter((line) => !line.startsWith("bad")), "last"]
    expect([short(b.ordered), short(b.messages)]).toEqual([good, good])
    expect(refusedOf(a)).toMatchObject(
      sent
        .filter((message) => !validate.chat(message))
        .map(({ id }) => ({ reason: "refused", cause: "invalid", id, topic: "chat" }))
    )
    await time.run(180_000)
    expect([b.eventsOf("Gap"), b.eventsOf("Dropped"), a.eventsOf("Dropped")]).toEqual([[], [], refusedOf(a)])
  })

  it("loses no good message if the author leaves the moment that flush returns", async () => {
    const { a, b, time, cut } = await room({ validate })
    await sayAll(a, ["fine 1", "bad", "fine 2"])
    const left = a.run(a.node.flush).then(() => cut("aR"))
    await time.run(1000)
    await left
    expect(short(b.ordered)).toEqual(["fine 1", "fine 2"])
  })

  it.each([{ transient: true }, { ttl: 3 }])("refuses only the bad one of messages with %o", async (how) => {
    const { a, b, time } = await room({ validate })
    const [, bad] = await sayAll(a, ["fine 1", "bad", "fine 2"], { topic: "chat", ...how })
    await time.run(500)
    expect(short(b.messages)).toEqual(["fine 1", "fine 2"])
    expect(refusedOf(a)).toMatchObject([{ id: bad.id, topic: "chat", cause: "invalid" }])
  })

  it("is shown each message once, so one that limits the rate lets its allowance through", async () => {
    let calls = 0
    const { a, b, time } = await room({ validate: { chat: () => ++calls <= 3 } })
    await sayAll(a, ["1", "2", "3", "4", "5"])
    await time.run(1000)
    expect([short(b.ordered), calls, refusedOf(a).length]).toEqual([["1", "2", "3"], 5, 2])
  })

  it("costs no Gap to one who was away, nor to one who asks for history", async () => {
    const { a, b, time, cut, link, member } = await room({ validate })
    await cut("bR")
    await sayAll(a, ["fine 1", "bad", "fine 2"])
    await time.run(10_000)
    const late = await member("c", { history: "1 minute" })
    await Promise.all([link("bR"), link("cR"), time.run(500)])
    expect([b, late].map(({ ordered }) => short(ordered))).toEqual(Array(2).fill(["fine 1", "fine 2"]))
    await time.run(180_000)
    expect([b, late].map((it) => it.eventsOf("Gap"))).toEqual([[], []])
  })

  it.each([10, 30, 50])("is settled on the next link if this one breaks after %i ms", async (millis) => {
    const { a, b, time, cut, link } = await room({ validate })
    const [, bad] = await sayAll(a, ["fine 1", "bad", "fine 2"])
    await time.run(millis)
    await Promise.all([cut("aR"), time.run(30_000)])
    await Promise.all([link("aR"), time.run(180_000)])
    expect([short(b.ordered), b.eventsOf("Gap")]).toEqual([["fine 1", "fine 2"], []])
    expect(refusedOf(a).map(({ id }) => id)).toEqual([bad.id])
  })

  //  a - R - S - c, and b is linked to a and to S
  it.each([1, 60, 200])("repeats and loses nothing beside a direct link with a delay of %i ms", async (delay) => {
    const { member, relay, link, time } = await field()
    const [a, b, c] = [await member("a"), await member("b"), await member("c")]
    for (const name of "RS") await relay(name, { validate })
    for (const pair of ["aR", "RS", "bS", "cS"]) await link(pair, { delay: 20 })
    await Promise.all([link("ab", { delay }), time.run(3000)])
    await sayAll(a, ["fine 1", "bad", "fine 2"])
    await time.run(180_000)
    const fine = (messages) => short(messages).filter((line) => line !== "bad")
    expect([short(c.ordered), fine(b.ordered), fine(b.messages)]).toEqual(Array(3).fill(["fine 1", "fine 2"]))
    expect([b.eventsOf("Gap"), c.eventsOf("Gap"), refusedOf(a).length]).toEqual([[], [], 1])
  })
})

describe("a relay's maxMessageBytes", () => {
  it.each([
    ["public", 300_000],
    ["public", 80_000],
    ["public", 5000],
    ["private", 300_000]
  ])("in a %s room refuses a message of %i bytes, and the next ones arrive at once", async (kind, size) => {
    const f = await field()
    const options = { secret: kind === "private" ? generateSecret() : undefined }
    const [a, b] = [await f.member("a", options), await f.member("b", options)]
    const name = a.node[Symbol.for("@floodmesh/core/Node")].links.room
    await f.relay("R", { maxMessageBytes: 1000 }, name)
    await Promise.all([f.link("aR", { delay: 20 }), f.link("bR", { delay: 20 }), f.time.run(1000)])
    const [, large] = await sayAll(a, ["fine 1", "large".padEnd(size), "fine 2"])
    await f.time.run(1000)
    expect(short(b.ordered)).toEqual(["fine 1", "fine 2"])
    expect(refusedOf(a)).toMatchObject([{ id: large.id, topic: "chat", cause: "too-large" }])
    await f.time.run(180_000)
    expect(b.eventsOf("Gap")).toEqual([])
  })

  it("holds up no later direct message", async () => {
    const { a, b, time } = await room({ maxMessageBytes: 100_000 })
    const direct = await a.use(Effect.provide(Direct, DirectLive))
    const lines = ["fine 1", "large".padEnd(MiB / 4), "fine 2"]
    const [, large] = await a.run(Effect.forEach(lines, (line) => direct.send(b.id, bytes(line))))
    await time.run(3000)
    expect(short(b.directs)).toEqual(["fine 1", "fine 2"])
    expect([refusedOf(a), a.eventsOf("Undelivered")]).toMatchObject([[{ id: large.id }], [{ ids: [large.id] }]])
  })

  it("a receiver with a lower limit of its own gets a Gap within seconds, and goes on", async () => {
    const { a, time, member, link } = await room({})
    const small = await member("c", { maxMessageBytes: 1000 })
    await Promise.all([link("cR"), time.run(1000)])
    await sayAll(a, ["fine 1", "large".padEnd(300_000), "fine 2"])
    await time.run(5000)
    expect([short(small.ordered), small.eventsOf("Gap")]).toMatchObject([["fine 1", "fine 2"], [{ first: 1, last: 1 }]])
  })
})

it.each([{ publish: ["chat"] }, { publish: false }])(
  "a message published before the first link, without the right (%o), is named to its author and is no Gap",
  async (rights) => {
    const { relay, user, link, time } = await guarded()
    await relay("R")
    const [a, b] = [await user("a", "", rights), await user("b", "R")]
    await time.run(15_000)
    const sent = [await a.say(0, { topic: "admin" }), await a.say(0, { topic: "chat" })]
    await Promise.all([link("aR"), time.run(1000)])
    const isAllowed = ({ topic }) => Array.isArray(rights.publish) && rights.publish.includes(topic)
    expect(b.ordered.map(({ id }) => id)).toEqual(sent.filter(isAllowed).map(({ id }) => id))
    expect(refusedOf(a)).toMatchObject(
      sent.filter((it) => !isAllowed(it)).map(({ id, topic }) => ({ id, topic, cause: "forbidden" }))
    )
    await time.run(180_000)
    expect(b.eventsOf("Gap")).toEqual([])
  }
)

it("a member that published before it knew its user finds the user on the roster", async () => {
  const { relay, user, link, time } = await guarded()
  await relay("R")
  const a = await user("a", "")
  const people = await a.presence()
  await time.run(15_000)
  const early = await a.say()
  await Promise.all([link("aR"), time.run(1000)])
  expect(early.user).toBeUndefined()
  expect(await people.online()).toMatchObject([{ id: early.origin, self: true, user: "a" }])
})

it("a member's own validate names the message to its author, who does not withdraw it from the others", async () => {
  const { member, link, time } = await field()
  const [a, , c] = [await member("a"), await member("b", { validate }), await member("c")]
  await Promise.all([link("ab"), link("ac", { delay: 200 }), time.run(3000)])
  const [bad] = await sayAll(a, ["bad"])
  await time.run(3000)
  expect([refusedOf(a).map(({ id }) => id), short(c.ordered)]).toEqual([[bad.id], ["bad"]])
})
