/** Members in Node whose direct links fail, or lose their right to be. */
import { Effect } from "effect"
import { describe, expect, it } from "vitest"
import { directMember } from "./DirectMembers.js"
import { eventually, loginOf, relayWith, run } from "./Members.js"

const open = relayWith({ authorize: undefined })

describe.concurrent("direct links", () => {
  it("a member whose login expires loses them, though no relay is there to say so", () =>
    Effect.gen(function* () {
      const relay = yield* relayWith()
      const expiresAt = Date.now() + 8000
      const ada = yield* directMember(relay.url, { login: loginOf({ user: "ada" }) })
      const eve = yield* directMember(relay.url, { login: loginOf({ user: "eve", expiresAt }) })
      yield* eventually(() => expect([ada.direct().length, eve.direct().length]).toEqual([1, 1]))
      yield* relay.close
      yield* eventually(() => expect([ada.direct(), eve.direct(), ada.users()]).toEqual([[], [], ["ada"]]))
      expect(Date.now()).toBeGreaterThan(expiresAt - 1000)
      yield* eventually(() => expect([ada.Connection.open.size, eve.Connection.open.size]).toEqual([0, 0]))
    }).pipe(run))

  it("with the relay gone, a broken one is made again through the others", () =>
    Effect.gen(function* () {
      const relay = yield* open
      const [a, b, c] = yield* Effect.replicateEffect(directMember(relay.url), 3)
      const allLinked = eventually(() => expect([a, b, c].map(({ direct }) => direct().length)).toEqual([2, 2, 2]))
      yield* allLinked
      yield* relay.close
      yield* eventually(() => expect([a, b, c].flatMap(({ relays }) => relays())).toEqual([]))
      const [broken] = c.Connection.open
      broken.close()
      yield* eventually(() => expect(c.direct()).toHaveLength(1))
      yield* allLinked
      expect(c.Connection.open.size).toBe(2)
    }).pipe(run))

  it("catch-up runs over them", () =>
    Effect.gen(function* () {
      // This relay keeps nothing for long enough, so the history can only come from the other member.
      const relay = yield* relayWith({ authorize: undefined, retention: 1 })
      const a = yield* directMember(relay.url)
      yield* Effect.zipRight(a.say("before"), a.flush)
      const b = yield* directMember(relay.url, { history: "1 minute" })
      yield* eventually(() => expect(b.messages).toMatchObject([{ origin: a.id, from: a.id }]))
    }).pipe(run))

  // It needs the processor to itself: when dials are slow the rule makes more of them, and most members fill up.
  it.sequential("20 members that start at once become one mesh within the bound, which outlives the relay", () =>
    Effect.gen(function* () {
      const relay = yield* open
      const members = yield* Effect.replicateEffect(directMember(relay.url), 20)
      yield* eventually(() => {
        for (const { direct, Connection } of members) {
          expect([4, 5, 6, 7, 8]).toContain(direct().length)
          expect(Connection.open.size).toBe(direct().length)
        }
      })
      yield* relay.close
      for (const { say } of members) yield* say("hello")
      yield* eventually(() => expect(members.map(({ heard }) => heard().length)).toEqual(members.map(() => 19)))
    }).pipe(run))
})
