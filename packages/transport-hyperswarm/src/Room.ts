/** One node's place in the swarm: it brings together the DHT's listing, core's choice of partners, and connections. */
import type { LinkHost } from "@floodmesh/core"
import { type Place, seekPartners } from "@floodmesh/core/partners"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { Connection } from "./Connection.js"
import { type Dht, newKeyPair, type SecretStream } from "./Dht.js"
import { Listing } from "./Listing.js"
import type { Settings } from "./Options.js"
import { topicOf } from "./RoomKeys.js"

/** Callers that have yet to prove themselves. Beyond this many, new ones get no answer. */
const MAX_CALLERS = 64
/** A listing that cannot be withdrawn in this time is left to expire. */
const WITHDRAW_TIMEOUT = 2000

/** What the rooms of one transport share. */
export interface Swarm extends Settings {
  readonly dht: Dht
  /** Completes when the machine's network addresses next change. */
  readonly networkChanged: Effect.Effect<void>
}

const forkForever = (step: Effect.Effect<void>): Effect.Effect<unknown, never, Scope.Scope> =>
  Effect.forkScoped(Effect.interruptible(Effect.forever(step)))

/** Finds and keeps links for `host` until the scope closes. */
export const joinRoom = (swarm: Swarm, host: LinkHost): Effect.Effect<void, never, Scope.Scope> =>
  Effect.gen(function* () {
    const { dht, degree, bootstrap } = swarm
    // A key for this room and run alone: it ties the node to no other, and others' failures to reach it end with it.
    const keyPair = newKeyPair()
    const connections = new Set<Connection>()
    const linked = new Set<Connection>()
    /** Pulsed when this node's network may have been at fault, so that the rule forgets its failed dials. */
    const mended = Effect.unsafeMakeLatch()
    const mend = (): void => {
      mended.unsafeOpen()
      mended.unsafeClose()
    }

    const track = (stream: SecretStream, proven: () => Place | undefined): Connection => {
      const connection: Connection = new Connection(stream, host, { proven, opened: () => linked.add(connection) })
      connections.add(connection)
      connection.gone.then(() => {
        connections.delete(connection)
        if (!linked.delete(connection)) return
        // A router that restarts or is given a new address shows only in that all links die.
        if (linked.size === 0) listing.moved()
        else if (partners.isShort()) listing.hurry()
      })
      return connection
    }
    const dial = (address: string, place: Place): (() => void) => {
      const connection = track(dht.connect(Buffer.from(address, "hex"), { keyPair }), () => place)
      connection.gone.then(() => connection.isUnproven && place.fail())
      return connection.end
    }
    const answer = (stream: SecretStream): void => {
      const connection = track(stream, () => partners.accept(stream.remotePublicKey.toString("hex"), connection.end))
    }
    const isSwamped = (): boolean => connections.size - linked.size >= MAX_CALLERS + 4 * degree

    const listing: Listing = new Listing(dht, topicOf(host.room), keyPair, {
      createServer: () => dht.createServer({ firewall: isSwamped }, answer),
      found: (publicKey) => partners.learn(publicKey.toString("hex")),
      isShort: () => partners.isShort(),
      unanswered: (reason) => host.dialFailed(bootstrap?.join(", ") ?? "the public DHT", { reason }),
      recovered: mend
    })
    const hangUp = Effect.promise(() => {
      for (const connection of connections) connection.end()
      return Promise.all(Array.from(connections, ({ gone }) => gone))
    })
    const withdraw = Effect.timeoutOption(Effect.interruptible(listing.withdraw), WITHDRAW_TIMEOUT)
    yield* Effect.addFinalizer(() => Effect.all([withdraw, hangUp], { concurrency: 2 }))

    const address = keyPair.publicKey.toString("hex")
    const partners = yield* seekPartners({ ...host, resumed: mended.await }, { kind: "swarm", degree, address, dial })
    yield* forkForever(listing.round)
    for (const upset of [swarm.networkChanged, host.resumed ?? Effect.never]) {
      yield* forkForever(
        Effect.map(upset, () => {
          listing.moved()
          mend()
        })
      )
    }
  })
