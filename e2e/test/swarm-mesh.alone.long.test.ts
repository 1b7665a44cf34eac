import { once } from "node:events"
import { Effect, Schedule, Stream } from "effect"
import { expect, it } from "vitest"
import { eventually, type Member, run } from "./Members.js"
import { silentPort, swarmMember, swarmProcess, testnet } from "./SwarmNodes.js"

/**
 * How long it takes until each member reaches exactly `size` nodes, and has them all on its roster. The dead may stay on
 * a roster for longer: their grace period grows with the round trips that were measured while this thread was busy.
 */
const timeUntilOne = (members: ReadonlyArray<Member>, size: number, since: number) =>
  Effect.map(
    eventually(() => {
      for (const { presence } of members) {
        const reached = Effect.runSync(presence.graph).nodes.map(({ key }) => key)
        expect(reached.length).toBe(size)
        expect(Effect.runSync(presence.online).filter(({ id }) => reached.includes(id)).length).toBe(size)
      }
    }),
    () => Math.round(performance.now() - since)
  )

it("30 nodes that start together are one mesh in 20 s, and 15 s after a third are killed, with nothing lost", () =>
  run(
    Effect.gen(function* () {
      const { bootstrap } = yield* testnet()
      const doomed = yield* Effect.promise(() => swarmProcess({ bootstrap, count: 10 }))
      const startedAt = performance.now()
      doomed.go()
      const members = yield* Effect.replicateEffect(swarmMember({ bootstrap }), 20, { concurrency: "unbounded" })
      let mostLinks = 0
      for (const { links } of members) {
        const watch = Stream.runForEach(links.changes, ({ length }) =>
          Effect.sync(() => (mostLinks = Math.max(mostLinks, length)))
        )
        yield* Effect.forkScoped(watch)
      }
      const formed = yield* timeUntilOne(members, 30, startedAt)

      let rounds = 0
      let isHealed = false
      const round = Effect.suspend(() => {
        const text = `${rounds++}`
        return Effect.forEach(members, ({ say }) => say(text))
      })
      yield* round
      doomed.child.kill("SIGKILL")
      const healing = Effect.tap(timeUntilOne(members, 20, performance.now()), () => (isHealed = true))
      // All 20 share one thread, so heavier talk would measure how fast that catches up, and not the mesh.
      const talking = Effect.repeat(round, { schedule: Schedule.spaced(1000), until: () => isHealed })
      const [healed] = yield* Effect.all([healing, talking], { concurrency: 2 })

      for (const { id, messages } of members) {
        yield* eventually(() => expect(messages.length).toBeGreaterThanOrEqual(19 * rounds))
        const sent = members.flatMap((other) =>
          other.id === id ? [] : Array.from({ length: rounds }, (_, i) => `${other.id} ${i}`)
        )
        expect(messages.map(({ origin, data }) => `${origin} ${Buffer.from(data)}`).sort()).toEqual(sent.sort())
      }
      yield* eventually(() => {
        for (const { links } of members) expect(Effect.runSync(links).length).toBeGreaterThanOrEqual(4)
      })
      for (const { users } of members) yield* eventually(() => expect(users()).toHaveLength(20))
      mostLinks = Math.max(mostLinks, ...doomed.links.map(({ length }) => length))
      console.log(`One mesh in ${formed} ms, and again in ${healed} ms; ${rounds} rounds; at most ${mostLinks} links.`)
      expect(formed).toBeLessThan(20_000)
      expect(healed).toBeLessThan(15_000)
      expect(mostLinks).toBeLessThanOrEqual(8)
    })
  ))

it("a process whose scope closes says goodbye after its last message, and exits by itself", () =>
  run(
    Effect.gen(function* () {
      const { bootstrap } = yield* testnet()
      const stayer = yield* swarmMember({ bootstrap })
      const leaver = yield* Effect.promise(() => swarmProcess({ bootstrap }))
      leaver.go()
      yield* eventually(() => expect(leaver.links.at(-1)).toHaveLength(1))
      leaver.child.stdin.end("bye\n")
      expect(yield* Effect.promise(() => once(leaver.child, "exit"))).toEqual([0, null])
      expect(stayer.heard()).toEqual(["a guest: bye"])
      expect(stayer.saw("LinkDown").map(({ reason }) => reason)).toEqual([
        expect.stringContaining("the node is closing")
      ])
    })
  ))

it("a process exits by itself while its DHT does not answer", () =>
  run(
    Effect.gen(function* () {
      const { bootstrap, packets } = yield* silentPort()
      const { child, go } = yield* Effect.promise(() => swarmProcess({ bootstrap }))
      go()
      yield* eventually(() => expect(packets).not.toEqual([]))
      child.stdin.end()
      expect(yield* Effect.promise(() => once(child, "exit"))).toEqual([0, null])
    })
  ))
