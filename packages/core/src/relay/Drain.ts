/**
 * Empties a relay that is about to stop. Within `drainTimeout` it goes through three stages:
 *
 *     0               1/4                         5/8                       drainTimeout
 *     |----------------|---------------------------|-----------------------------|
 *           warning               moving                       closed
 *
 * - warning: the relay serves as usual, which gives a load balancer time to notice that it is stopping.
 * - moving: the relay refuses new clients, and disconnects its existing clients a few at a time.
 * - closed: the relay also refuses the operator's calls, and waits until the other relays have copies of its data.
 *
 * A stage ends early when it has nothing left to do. From the start, the other relays are asked to open this relay's
 * rooms, and they then fetch the packets that they lack, as on any new link.
 */
import * as Effect from "effect/Effect"
import type { PeerId } from "../wire/Bytes.js"
import type { HostedRoom } from "./HostedRoom.js"
import { REPEAT } from "./Needs.js"
import type { Locked, Rooms } from "./Rooms.js"

export const STOPPING = "the relay is stopping; dial again"

/** Milliseconds between checks on the rooms' progress while the relay is shutting down. */
const STEP = 50
/**
 * A stopping relay considers a room handed over once the other relays have joined it and have requested no packets for
 * this many milliseconds.
 */
const QUIET = 1000
/** The most rooms without clients that a stopping relay hands over to the other relays at the same time. */
const AT_ONCE = 256

export type Stage = "serving" | "warning" | "moving" | "closed"

export const takesClients = (stage: Stage): boolean => stage === "serving" || stage === "warning"

export interface DrainConfig {
  readonly timeout: number
  readonly rooms: Rooms
  readonly locked: Locked
  readonly now: () => number
  readonly relays: Effect.Effect<ReadonlyArray<PeerId>>
  /**
   * Whether this relay has ever had a link to another relay. If it has, and no relay is linked now, it is worth waiting
   * for one to reconnect before we stop.
   */
  readonly hadRelay: () => boolean
  readonly hasFreshKick: (name: string) => boolean
  readonly summon: (name: string) => void
  readonly enter: (stage: Stage) => void
}

interface Handover {
  summonedAt: number
  /**
   * The last time that the room was not ready to be closed: for example, it had a client, another relay had not joined
   * it yet, or a neighbour was requesting packets.
   */
  activeAt: number
  wants: number
}

export const drain: (config: DrainConfig) => Effect.Effect<void> = Effect.fnUntraced(function* (config: DrainConfig) {
  const { timeout, rooms, locked, now, enter } = config
  const start = now()
  const underWay = new Map<HostedRoom, Handover>()
  const doneAt = new WeakMap<HostedRoom, number>()

  /** Whether the room may hold data that the other relays lack, and so must be handed over before this relay stops. */
  const isOwed = (room: HostedRoom): boolean => {
    const { name, node, holds, visitedAt, calledAt } = room
    if (node.hasClient || holds > 0) return true
    const done = doneAt.get(room)
    if (done !== undefined) return Math.max(visitedAt, calledAt) >= done
    return node.memory > 0 || config.hasFreshKick(name)
  }
  const stores = ({ node }: HostedRoom): boolean => node.usage.storeBytes + node.usage.outboxBytes > 0

  const advance = Effect.fnUntraced(function* (room: HostedRoom, handover: Handover, relays: ReadonlyArray<PeerId>) {
    const { name, node } = room
    if (now() - handover.summonedAt >= REPEAT) {
      handover.summonedAt = now()
      yield* locked(rooms.need(name))
      config.summon(name)
    }
    const { wants } = node.usage
    const isLinked = node.directory.synced && relays.every((id) => room.reaches(id))
    if (node.hasClient || room.holds > 0 || !isLinked || room.isSending || wants !== handover.wants) {
      handover.activeAt = now()
    }
    handover.wants = wants
    if (now() - Math.max(handover.activeAt, room.calledAt) < QUIET) return
    underWay.delete(room)
    doneAt.set(room, now())
    if (!room.isAttended(now()) && !room.isAwaiting) yield* locked(Effect.suspend(() => rooms.leave(room)))
  })

  /**
   * Does one step of handing this relay's rooms over to the other relays. Returns the rooms that we must still wait
   * for.
   */
  const handOver = Effect.gen(function* () {
    const relays = yield* config.relays
    const owed = rooms.all.filter(isOwed)
    const kept = new Set(relays.length > 0 ? owed : [])
    for (const room of underWay.keys()) if (!kept.has(room)) underWay.delete(room)
    if (relays.length === 0) return config.hadRelay() ? owed.filter(stores) : []
    let free = AT_ONCE - [...underWay.keys()].filter(({ node }) => !node.hasClient).length
    // The rooms that may still store messages are handed over first, starting with the most recently used. Resting
    // rooms come last, because they no longer store messages and remember only which messages were sent.
    for (const room of owed.sort((a, b) => Number(a.isResting) - Number(b.isResting) || b.usedAt - a.usedAt)) {
      if (underWay.has(room) || (!room.node.hasClient && room.upstream === undefined && free-- <= 0)) continue
      underWay.set(room, { summonedAt: Number.NEGATIVE_INFINITY, activeAt: now(), wants: 0 })
    }
    for (const [room, handover] of underWay) yield* advance(room, handover, relays)
    return owed
  })
  const step = Effect.zipRight(handOver, Effect.sleep(STEP))
  const hasClients = (): boolean => rooms.all.some(({ node }) => node.hasClient)

  enter("warning")
  if (hasClients() || (yield* config.relays).length > 0) while (now() < start + timeout / 4) yield* step

  enter("moving")
  for (let last = now() - STEP; hasClients() && now() < start + timeout; ) {
    const clients = rooms.all.flatMap(({ node }) => node.clients.map((client) => ({ node, client })))
    const share = (now() - last) / Math.max(1, start + timeout * (5 / 8) - now())
    last = now()
    for (const { node, client } of clients.slice(0, Math.ceil(clients.length * share))) {
      client.cut(STOPPING)
      node.wake()
    }
    yield* step
  }

  enter("closed")
  let owed = yield* handOver
  for (; owed.length > 0 && now() < start + timeout; owed = yield* handOver) yield* Effect.sleep(STEP)
  const left = owed.filter(stores).length
  if (left > 0) {
    yield* Effect.logWarning(
      `The relay stops with messages in ${left} ${left === 1 ? "room" : "rooms"} that no other relay is known to have, after drainTimeout (${timeout} ms).`
    )
  }
})
