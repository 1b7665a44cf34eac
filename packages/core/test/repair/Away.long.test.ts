/** Members that are away while their room goes on: asleep, offline or frozen. */
import { describe, expect, it } from "vitest"
import { field, from } from "../Field.js"

const MINUTE = 60_000

/** The relay R, and a member of it for each letter. */
const room = async (names) => {
  const it = await field()
  const R = await it.relay("R")
  const join = async (name) => {
    const member = await it.member(name)
    await it.link([name, "R"], { delay: 10 })
    await it.time.run(1000)
    return member
  }
  /** Someone joins, says one thing and leaves. */
  const visit = async (name) => {
    const visitor = await join(name)
    await visitor.say()
    await it.time.run(500)
    await visitor.stop()
    return visitor
  }
  const members = {}
  for (const name of names) members[name] = await join(name)
  return { ...it, ...members, R, join, visit }
}

describe("a room that has been empty for longer than retention", () => {
  it.each(["a visitor", "the server"])("tells a member that returns of what %s said", async (who) => {
    const { a, R, time, cut, link, visit } = await room("a")
    await cut("aR")
    await time.run(1000)
    if (who === "a visitor") await visit("v")
    else await R.run(R.relay.publish("default", new Uint8Array(1)))
    await time.run(30 * MINUTE)
    expect(await R.run(R.relay.rooms)).toEqual([])
    await link("aR")
    await time.run(MINUTE)
    expect([a.messages, a.eventsOf("Gap")]).toMatchObject([[], [{ first: 0, last: 0 }]])
  })
})

it("two tabs of one laptop know that they slept, though the link between them lives on", async () => {
  const { a, b, R, time, cut, link, relay, join } = await room("ab")
  await link("ab")
  await a.say()
  await time.run(2000)
  for (const tab of [a, b]) tab.suspend()
  for (const pair of ["aR", "bR"]) await cut(pair)
  await time.run(120 * MINUTE)
  await R.stop()
  await relay("R")
  const newcomer = await join("n")
  await time.run(MINUTE)
  for (const tab of [a, b]) tab.wake()
  await time.run(600)
  for (const pair of ["aR", "bR"]) await link(pair)
  await time.run(MINUTE)
  expect([newcomer.messages.length, b.eventsOf("Absent").length]).toEqual([0, 1])
})

describe("a member that was frozen", () => {
  it("is told if that took longer than the room remembers", async () => {
    const { z, time, visit } = await room("sz")
    z.freeze()
    await time.run(MINUTE)
    await visit("v")
    await time.run(120 * MINUTE)
    z.thaw()
    await time.run(MINUTE)
    expect([z.eventsOf("LinkUp").length, z.eventsOf("Absent").length]).toEqual([2, 1])
  })

  it("still gets what waited in its socket, while the room holds that", async () => {
    const { a, z, time } = await room("az")
    z.freeze()
    await a.say()
    await time.run(1.5 * MINUTE)
    z.thaw()
    await time.run(MINUTE)
    expect([z.messages.length, z.eventsOf("Gap")]).toEqual([1, []])
  })

  it("does not hand that round again once the room has forgotten it", async () => {
    const { s, z, time, join, visit } = await room("sz")
    z.freeze()
    const visitor = await visit("v")
    // More than the dead streams that a node keeps.
    for (let i = 0; i < 270; i++) await visit(`v${i}`)
    await time.run(70 * MINUTE)
    const newcomer = await join("n")
    z.thaw()
    await time.run(MINUTE)
    expect([s.messages, s.ordered, newcomer.messages].map((log) => from(log, visitor).length)).toEqual([1, 1, 0])
  })

  it("does not deliver a second copy that waited", async () => {
    const { a, z, time, link } = await room("az")
    await link("za", { delay: 2 })
    await time.run(2000)
    await a.say()
    await time.until(() => z.messages.length === 1)
    z.freeze()
    await time.run(70 * MINUTE)
    z.thaw()
    await time.run(MINUTE)
    expect([z.messages.length, z.ordered.length]).toEqual([1, 1])
  })
})
