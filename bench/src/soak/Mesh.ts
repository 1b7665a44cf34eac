/**
 * Twenty nodes on a chain of three relays. Every fourth node also dials the one before it, which is on another relay,
 * so the mesh has cycles as well as nodes with a single link. Each link runs through a cable that can be cut.
 */
import { Broadcast, generateSecret } from "@floodmesh/core"
import { WebSocketRelay, WebSocketServer } from "@floodmesh/transport-ws/server"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Random from "effect/Random"
import * as Schedule from "effect/Schedule"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import { type Cable, makeCable } from "../harness/Cable.js"
import type { Ledger, Run } from "./Ledger.js"

export const NODES = 20
export const RELAYS = 3
const PUBLISH_MILLIS = 1500
const DOWN_MILLIS = 2000
const PATIENCE = "60 seconds"

/** A node or a relay. */
export interface Member {
  /** Stops it and starts it again with an empty store. */
  readonly restart: Effect.Effect<void>
}

export interface Mesh {
  readonly nodes: ReadonlyArray<Member>
  readonly relays: ReadonlyArray<Member>
  readonly cables: ReadonlyArray<Cable>
}

/** Waits until all that was published has arrived, from and at `only` or else everywhere. */
export const settle = (ledger: Ledger, only?: Run): Effect.Effect<void> =>
  Effect.suspend(() => {
    const paid = Effect.sync(ledger.debts(only))
    return Effect.repeat(paid, { until: (done) => done, schedule: Schedule.spaced(50) }).pipe(
      Effect.timeout(PATIENCE),
      Effect.catchTag("TimeoutException", () =>
        Effect.sync(() => ledger.fault(`Messages are still missing after ${PATIENCE}.`))
      )
    )
  })

/** Runs `live` again and again. It is given the effect that waits until it is told to stop. */
const supervise = Effect.fnUntraced(function* (
  live: (stopped: Effect.Effect<void>) => Effect.Effect<void, Error, Scope.Scope>,
  ledger: Ledger
) {
  const stop = yield* Effect.makeLatch()
  yield* Effect.scoped(live(stop.await)).pipe(
    Effect.catchAll(({ message }) => Effect.sync(() => ledger.fault(message))),
    Effect.zipRight(Effect.sleep(DOWN_MILLIS)),
    Effect.zipRight(stop.close),
    Effect.forever,
    Effect.forkScoped
  )
  return { restart: stop.open } satisfies Member
})

/** Publishes until told to stop, and then settles up: what no surviving node holds is owed to nobody. */
const converse = Effect.fnUntraced(function* (ledger: Ledger, stopped: Effect.Effect<void>) {
  const node = yield* Broadcast
  const [ordered, plain] = yield* Effect.all([node.subscribe({ ordered: true }), node.subscribe()])
  const run = ledger.start()
  const follow = <A>(
    stream: Stream.Stream<A>,
    take: (element: A) => void
  ): Effect.Effect<unknown, never, Scope.Scope> =>
    Effect.forkScoped(Stream.runForEach(stream, (element) => Effect.sync(() => take(element))))
  yield* follow(ordered, ({ data }) => ledger.takeOrdered(run, data))
  yield* follow(plain, ({ data }) => ledger.takePlain(run, data))
  yield* follow(node.events, (event) => {
    if (event._tag === "Gap") ledger.gaps++
    if (["Gap", "Dropped", "Lagged"].includes(event._tag)) ledger.fault(`Run ${run.number}: ${JSON.stringify(event)}`)
  })
  yield* Effect.flatMap(node.peers, (peers) => node.publish(ledger.nextPayload(run, peers.length > 0))).pipe(
    Effect.repeat(Schedule.fixed(PUBLISH_MILLIS)),
    Effect.delay(yield* Random.nextRange(0, PUBLISH_MILLIS)),
    Effect.raceFirst(stopped)
  )
  yield* settle(ledger, run)
  ledger.stop(run)
})

/** Starts the mesh, with the default options everywhere, and its traffic. */
export const makeMesh = (ledger: Ledger): Effect.Effect<Mesh, never, Scope.Scope> =>
  Effect.gen(function* () {
    const token = generateSecret()
    const ports = new Map<string, number>()
    const cables: Array<Cable> = []
    const cableTo = Effect.fnUntraced(function* (name: string) {
      const cable = yield* makeCable(() => ports.get(name))
      cables.push(cable)
      return cable.url
    })
    const announce = (name: string, port: number): Effect.Effect<unknown, never, Scope.Scope> =>
      Effect.acquireRelease(
        Effect.sync(() => ports.set(name, port)),
        () => Effect.sync(() => ports.delete(name))
      )

    const relays: Array<Member> = []
    for (let i = 0; i < RELAYS; i++) {
      const peers = i === 0 ? [] : [yield* cableTo(`relay ${i - 1}`)]
      const live = Effect.fnUntraced(function* (stopped: Effect.Effect<void>) {
        const { port } = yield* WebSocketRelay.make({ port: 0, token, peers })
        yield* announce(`relay ${i}`, port)
        yield* stopped
      })
      relays.push(yield* supervise(live, ledger))
    }

    const nodes: Array<Member> = []
    for (let i = 0; i < NODES; i++) {
      const urls = [yield* cableTo(`relay ${i % RELAYS}`), ...(i % 4 === 3 ? [yield* cableTo(`node ${i - 1}`)] : [])]
      // Half of them come back under the same id.
      const identity = i % 2 === 0 ? generateSecret() : undefined
      const layer = Layer.provideMerge(Broadcast.layer({ identity }), WebSocketServer.layer({ port: 0, urls }))
      const live = Effect.fnUntraced(function* (stopped: Effect.Effect<void>) {
        const context = yield* Layer.build(layer)
        yield* announce(`node ${i}`, Context.get(context, WebSocketServer).port)
        yield* Effect.provide(converse(ledger, stopped), context)
      })
      nodes.push(yield* supervise(live, ledger))
    }
    return { nodes, relays, cables }
  })
