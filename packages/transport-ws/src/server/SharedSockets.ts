/** The relay's side of a socket that carries many rooms. Each channel that a client opens comes to the relay as a link. */
import { InvalidOption, type Link, type Relay, type RelayOptions } from "@floodmesh/core"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as FiberSet from "effect/FiberSet"
import type * as Scope from "effect/Scope"
import { MAX_SHARED_FRAME, Multiplexer, type Notice } from "../shared/Multiplexer.js"
import type { Destination } from "./Listener.js"

/** How many milliseconds a socket may stay with no room: at first, and after it has had one. */
const FIRST_ROOM_PATIENCE = 10_000
const NEXT_ROOM_PATIENCE = 60_000
/** Core's defaults, which it does not export. */
const LINK_TIMEOUT = 7500
const MAX_LINKS = 10_000

interface Settings {
  readonly relay: Relay
  readonly maxRooms: number
  readonly linkTimeout: number
  /** The sockets with no room, oldest first. No limit on links covers them, so there may be only `maxLinks` of them. */
  readonly empty: Set<Multiplexer>
  readonly maxLinks: number
  readonly run: (effect: Effect.Effect<void>) => void
}

class SharedSocket {
  readonly multiplexer: Multiplexer
  /** The links that the relay has been handed and has not closed, and how many of them are past their handshake. */
  private links = 0
  private rooms = 0
  private idle: ReturnType<typeof setTimeout> | undefined

  constructor(
    private readonly socket: Link,
    private readonly settings: Settings
  ) {
    const { maxRooms, linkTimeout } = settings
    this.multiplexer = new Multiplexer(socket, {
      notice: (notice) => this.hear(notice),
      garbled: () => this.multiplexer.close({ reason: "the client sent a garbled frame" }),
      ended: () => this.stopWaiting()
    })
    this.multiplexer.say({ maxRooms, linkTimeout, paced: true })
    this.multiplexer.watch(linkTimeout)
    this.closeIfIdleFor(FIRST_ROOM_PATIENCE)
  }

  private hear({ open, room }: Notice): void {
    const { multiplexer, settings } = this
    const { maxRooms } = settings
    if (open === undefined) return
    // A client may leave rooms and join others faster than the relay closes their links, but only by so much.
    const isHasty = this.links >= 2 * maxRooms + 1024 || (multiplexer.size >= maxRooms && multiplexer.isFull)
    if (!Number.isInteger(open) || open < 1 || multiplexer.has(open) || typeof room !== "string" || isHasty) {
      multiplexer.close({ reason: "the client opened a room in a way that is not allowed" })
    } else if (multiplexer.size >= maxRooms) {
      const reason = `the connection is at the relay's maxRoomsPerConnection (${maxRooms})`
      multiplexer.say({ close: open, reason, permanent: true })
    } else this.open(open, room)
  }

  private open(number: number, room: string): void {
    const { multiplexer, socket } = this
    const { relay, run } = this.settings
    let isOpen = false
    const opened = (): void => {
      isOpen = true
      if (this.rooms++ === 0) socket.opened?.()
      this.stopWaiting()
    }
    const closed = (): void => {
      this.links--
      if (isOpen && --this.rooms === 0) this.closeIfIdleFor(NEXT_ROOM_PATIENCE)
      // A relay that is stopping sends its clients elsewhere, and only a new socket can lead there.
      if (Effect.runSync(relay.isDraining)) multiplexer.close({ reason: "the relay is stopping" })
    }
    const { address, source, headers } = socket
    const { link, listen } = multiplexer.add(number, { address, source, headers, opened }, closed)
    this.links++
    run(Effect.map(relay.attach(room, link), listen))
  }

  private stopWaiting(): void {
    clearTimeout(this.idle)
    this.settings.empty.delete(this.multiplexer)
  }

  private closeIfIdleFor(millis: number): void {
    const { multiplexer } = this
    const { empty, maxLinks } = this.settings
    if (multiplexer.end !== undefined) return
    const [oldest] = empty.add(multiplexer)
    if (empty.size > maxLinks) oldest?.close({ reason: "too many sockets have no room" })
    this.idle = setTimeout(() => multiplexer.close({ reason: "the socket has no room" }), millis)
  }
}

/** Where a request for a shared socket goes. There is none if a connection may have only one room. */
export const sharedSockets = (
  relay: Relay,
  maxRooms = 256,
  { linkTimeout = LINK_TIMEOUT, maxLinks = MAX_LINKS }: RelayOptions = {}
): Effect.Effect<Destination | undefined, InvalidOption, Scope.Scope> =>
  Effect.gen(function* () {
    if (!(Number.isSafeInteger(maxRooms) && maxRooms > 0)) {
      const message = "maxRoomsPerConnection must be a whole number above 0."
      return yield* new InvalidOption({ option: "maxRoomsPerConnection", message })
    }
    if (maxRooms === 1) return undefined
    const run = yield* FiberSet.makeRuntime<never, void, never>()
    const settings = {
      relay,
      maxRooms,
      linkTimeout: Duration.toMillis(linkTimeout),
      maxLinks,
      empty: new Set<Multiplexer>(),
      run
    }
    return {
      maxFrameBytes: MAX_SHARED_FRAME,
      isShared: true,
      attach: (socket) => Effect.sync(() => new SharedSocket(socket, settings).multiplexer)
    }
  })
