/** Whose confirmation `flush` accepts when a member has direct links beside its relay. */
import { expect, it } from "vitest"
import { field } from "../Field.js"

/** a and b have a direct link. They and c have the relay R. */
const room = async (direct = ["ab"]) => {
  const f = await field()
  const [a, b, c] = [await f.member("a"), await f.member("b"), await f.member("c")]
  await f.relay("R")
  for (const pair of ["aR", "bR", "cR", ...direct]) await f.link(pair, { delay: 10 })
  await f.time.run(3000)
  const flush = () => {
    const state = { done: false }
    a.run(a.node.flush).then(
      () => Object.assign(state, { done: true }),
      () => {}
    )
    return state
  }
  return { ...f, a, b, c, flush }
}

it.each(["closed", "silent"])("two tabs whose links to the relay are %s do not confirm each other", async (how) => {
  const { a, b, c, time, cut, link, act, network, flush } = await room()
  for (const pair of ["aR", "bR"]) await (how === "closed" ? cut(pair) : act(network.silence(...pair)))
  await a.say()
  const flushed = flush()
  await time.run(600_000)
  expect([flushed.done, b.ordered.length]).toEqual([false, 1])
  await Promise.all([act(network.heal), link("aR"), time.run(10_000)])
  expect([flushed.done, c.ordered.length, c.eventsOf("Gap")]).toEqual([true, 1, []])
})

it("members that all reach each other without the relay confirm at once when it is gone", async () => {
  const { a, time, cut, flush } = await room(["ab", "bc"])
  for (const pair of ["aR", "bR", "cR"]) await cut(pair)
  await a.say()
  const flushed = flush()
  await time.run(100)
  expect(flushed.done).toBe(true)
})

it("a neighbour that still has the relay confirms for a member that has lost it", async () => {
  const { a, c, time, cut, flush } = await room()
  await cut("aR")
  await a.say()
  const flushed = flush()
  await time.run(11_000)
  expect([flushed.done, c.ordered.length]).toEqual([true, 1])
})

it("two tabs that are cut off can go on talking, however much they say", async () => {
  const { a, b, time, cut, repeat } = await room()
  for (const pair of ["aR", "bR"]) await cut(pair)
  await repeat(200, 50, () => a.say(60_000))
  await time.run(1000)
  expect(b.ordered).toHaveLength(200)
})
