import { expect, it } from "vitest"
import { NodeKey } from "../../src/broadcast/Broadcast.js"
import { generateSecret } from "../../src/index.js"
import { field } from "../Field.js"

const twins = async () => {
  const f = await field()
  const identity = generateSecret()
  await f.relay("R")
  const start = async (name) => {
    const member = await f.member(name, { identity })
    await Promise.all([member.presence(), f.link([name, "R"], { delay: 10 })])
    return member
  }
  return { ...f, start, stopped: (members) => members.map(({ node }) => node[NodeKey].stopped?.reason) }
}

it.each([2000, 5000, 20_000, 90_000])(
  "two programs with one identity that take turns of %i ms, each frozen while the other runs, do not conflict",
  async (turn) => {
    const { start, time, stopped } = await twins()
    const both = [await start("a")]
    await time.run(turn)
    both[0].freeze()
    both.push(await start("b"))
    for (let i = 1; i < 12; i++) {
      await time.run(turn)
      both[i % 2].freeze()
      both[1 - (i % 2)].thaw()
    }
    expect(stopped(both)).toEqual([undefined, undefined])

    for (const member of both) member.thaw()
    await time.run(30_000)
    expect(stopped(both).sort()).toEqual(["identity-conflict", undefined])
  }
)
