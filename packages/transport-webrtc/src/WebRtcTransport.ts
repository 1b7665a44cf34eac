/** Makes a connection for each partner that core's rule chooses or accepts, and hands each its signals. */
import { type InvalidOption, type LinkHost, Transport } from "@floodmesh/core"
import { type Partners, type Place, seekPartners } from "@floodmesh/core/partners"
import * as Effect from "effect/Effect"
import * as FiberSet from "effect/FiberSet"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { Connection } from "./Connection.js"
import { resolve, type Settings, type WebRtcTransportOptions } from "./Options.js"
import { decode, encode, type Signal } from "./Signal.js"

/** In this time a node takes one offer from each member, and twice `degree` in all. A member redials no sooner. */
const OFFER_PERIOD = 1000

const open = (host: LinkHost, settings: Settings): Effect.Effect<void, never, Scope.Scope> =>
  Effect.gen(function* () {
    const { degree, PeerConnection } = settings
    // Said at once, so that the node stops when the transports that can bring it into the room have given up.
    host.gaveUp?.({ reason: "WebRTC cannot join a room by itself, so merge it with a transport that can" })
    if (PeerConnection === undefined) {
      return yield* Effect.logWarning(
        "There is no RTCPeerConnection here, so this node makes no direct links. In Node, pass one to WebRtcTransport."
      )
    }
    const run = yield* FiberSet.makeRuntimePromise()
    /** Every connection that is not released, and of those the latest with each member. */
    const connections = new Set<Connection>()
    const latest = new Map<string, { readonly dial: number; readonly connection: Connection }>()
    const allReleased = Effect.unsafeMakeLatch(true)
    let offers = { since: 0, from: new Set<string>() }

    /** A fault that the app has to mend is logged when it begins, and not for each dial. */
    const faults = new Set<string>()
    const warn = (fault: string, error: unknown): void => {
      if (!faults.has(fault)) run(Effect.logWarning(fault, error)).catch(() => {})
      faults.add(fault)
    }
    const iceServers = async (): Promise<Array<RTCIceServer>> => {
      const fault = "iceServers failed, so direct links are tried without STUN and TURN."
      const servers = await run(Effect.interruptible(Effect.either(settings.iceServers)))
      if (servers._tag === "Left") warn(fault, servers.left)
      else faults.delete(fault)
      return servers._tag === "Left" ? [] : servers.right
    }
    const create = (iceServers: Array<RTCIceServer>): RTCPeerConnection => {
      try {
        return new PeerConnection({ iceServers })
      } catch (error) {
        // Chromium counts closed connections among its 500 until they are collected. A large allocation, which is never
        // written to, brings that about before the dial is tried again.
        if (`${error}`.includes("so many")) crypto.getRandomValues(new Uint8Array(new ArrayBuffer(2 ** 27), 0, 0))
        warn("An RTCPeerConnection could not be made, so a direct link is missing for now.", error)
        throw error
      }
    }

    const connect = (member: string, dial: number, place: Place, offer?: string): Connection => {
      const connection: Connection = new Connection(
        {
          address: `webrtc:${member}`,
          maxFrameBytes: host.maxFrameBytes,
          place,
          iceServers,
          create,
          signal: (type, text) => partners.signal(member, encode({ dial, type, text })),
          released: () => {
            connections.delete(connection)
            if (latest.get(member)?.connection === connection) latest.delete(member)
            if (connections.size === 0) allReleased.unsafeOpen()
          }
        },
        offer
      )
      connections.add(connection)
      latest.set(member, { dial, connection })
      allReleased.unsafeClose()
      return connection
    }

    /** A connection is dear to make, so a flood of offers must not become one of connections. */
    const mayOffer = (member: string): boolean => {
      const now = performance.now()
      if (now - offers.since >= OFFER_PERIOD) offers = { since: now, from: new Set() }
      if (offers.from.has(member) || offers.from.size >= 2 * degree) return false
      offers.from.add(member)
      return true
    }
    const answer = (member: string, { dial, text }: Signal): void => {
      let connection: Connection | undefined
      const place = mayOffer(member) && partners.accept(member, () => connection?.release("the dial was cancelled"))
      if (place) connection = connect(member, dial, place, text)
      else partners.signal(member, encode({ dial, type: "end", text: "" }))
    }

    // This runs after the rule's own finalizer has ended the dials and the links, whose last frames it waits for.
    yield* Effect.addFinalizer(() =>
      Effect.suspend(() => {
        for (const connection of connections) connection.closing()
        return allReleased.await
      })
    )
    const partners: Partners = yield* seekPartners(host, {
      kind: "webrtc",
      degree,
      dial: (member, place) => {
        const connection = connect(member, Math.floor(Math.random() * 2 ** 32), place)
        return () => connection.release("the dial was cancelled")
      },
      signalled: (member, data) => {
        const signal = decode(data)
        const known = latest.get(member)
        if (signal !== undefined && signal.dial === known?.dial) known.connection.hear(signal)
        else if (signal?.type === "offer") answer(member, signal)
      }
    })
  })

/** Direct links between members that have met through another transport. Join the two with `Transport.merge`. */
export const WebRtcTransport = {
  /** Provides the `Transport`. It fails with `InvalidOption` if an option is not usable. */
  layer: (options: WebRtcTransportOptions = {}): Layer.Layer<Transport, InvalidOption> =>
    Layer.effect(
      Transport,
      Effect.map(resolve(options), (settings) => ({ open: (host) => open(host, settings) }))
    )
}
