/** `seekPartners` on real nodes, with a transport that signals through a relay and then joins two functions. */
import { Effect, Exit, Scope } from "effect"
import { expect, it } from "vitest"
import { NodeKey } from "../../src/broadcast/Broadcast.js"
import { seekPartners } from "../../src/partners/index.js"
import { field } from "../Field.js"

const join = (a, b, address) => {
  const ends = []
  const end = (i) => ({
    address,
    send: (frame) => !queueMicrotask(() => ends[1 - i].frame(frame)),
    close: () => queueMicrotask(() => ends[1 - i].closed({ reason: "closed" }))
  })
  ends.push(a.attach(end(0)), b.attach(end(1)))
}

const roomOf = async (names: string, options = () => ({}), ofRelay = {}) => {
  const f = await field()
  const R = await f.relay("R", ofRelay)
  const offers = new Map()
  const members = []
  for (const name of names) {
    const member = await f.member(name, options(name))
    const partners = await member.run(
      seekPartners(member.node[NodeKey].links, {
        kind: "test",
        degree: 2,
        dial: (to, place) => {
          offers.set(member.id + to, place)
          partners.signal(to, new Uint8Array(1))
          return () => offers.delete(member.id + to)
        },
        signalled: (from) => {
          const offer = offers.get(from + member.id)
          const place = offer && partners.accept(from, () => {})
          if (place) join(offer, place, "test:")
          else offer?.fail()
        }
      })
    )
    const direct = () => Effect.runSync(member.node.links).filter(({ direct }) => direct)
    members.push({ ...member, direct })
    await f.link([name, "R"], { delay: 10 })
  }
  await f.time.run(10_000)
  return { ...f, R, members }
}

it("members meet through a relay, link directly within the bound, and go on without it", async () => {
  const { R, members, time } = await roomOf("abcdefgh")
  for (const { direct, node, messages, directs } of members) {
    expect([2, 3, 4]).toContain(direct().length)
    expect(Effect.runSync(node.links).filter(({ direct }) => !direct)).toMatchObject([{ peer: R.relay.id }])
    expect([messages, directs]).toEqual([[], []])
  }
  await R.stop()
  await Promise.all([...members.map(({ say }) => say()), time.run(3000)])
  expect(members.map(({ messages }) => messages.length)).toEqual(members.map(() => 7))
})

it("a kicked member loses its direct links, and a login is fetched for the relay alone", async () => {
  const asked = []
  const login = (name) => () => asked.push(name) && name
  const { R, members, time } = await roomOf("abc", (name) => ({ login: login(name) }), {
    authorize: ({ login }) => ({ user: login })
  })
  expect(members.map(({ direct }) => direct().length)).toEqual([2, 2, 2])
  await Promise.all([R.run(R.relay.kick("default", "c")), time.run(2000)])
  expect(members.map(({ direct }) => direct().length)).toEqual([1, 1, 0])
  expect(asked.sort()).toEqual(["a", "b", "c"])
})

it("a member whose transport has stopped is dialled no more, until it has one again", async () => {
  const { members, time, member, link } = await roomOf("a")
  const dialling = new Set()
  const seek = (host, dial) => seekPartners(host.node[NodeKey].links, { kind: "other", degree: 2, dial })
  await members[0].run(
    seek(members[0], (to) => {
      dialling.add(to)
      return () => dialling.delete(to)
    })
  )
  const b = await member("b")
  await link(["b", "R"], { delay: 10 })
  for (let round = 0; round < 2; round++) {
    const scope = Effect.runSync(Scope.make())
    await b.run(
      Scope.extend(
        seek(b, () => () => {}),
        scope
      )
    )
    await time.run(2000)
    expect([...dialling]).toEqual([b.id])
    await b.run(Scope.close(scope, Exit.void))
    await time.run(2000)
    expect([...dialling]).toEqual([])
  }
})
