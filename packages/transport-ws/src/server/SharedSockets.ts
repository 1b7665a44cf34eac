/** The relay's side of a socket that carries many rooms. Each channel that a client opens comes to the relay as a link. */
import { InvalidOption, type Link, type LinkEnd, type Relay, type RelayOptions } from "@floodmesh/core"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as FiberSet from "effect/FiberSet"
import type * as Scope from "effect/Scope"
import type { Channel } from "../shared/Channel.js"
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

/** The link that the relay gets for one room of a socket. It is a class, because a relay may hold a great many. */
class RoomLink implements Link {
  private isOpen = false

  constructor(
    private readonly channel: Channel,
    private readonly shared: SharedSocket
  ) {}

  get address(): string {
    return this.shared.socket.address
  }

  get source(): Link["source"] {
    return this.shared.socket.source
  }

  get headers(): Link["headers"] {
    return this.shared.socket.headers
  }

  get isWatched(): boolean {
    return true
  }

  send(frame: Uint8Array): boolean {
    return this.channel.send(frame)
  }

  opened(): void {
    this.isOpen = true
    this.shared.roomOpened()
  }

  close(end: LinkEnd): void {
    this.channel.close(end)
    this.shared.linkClosed(this.isOpen)
  }
}

class SharedSocket {
  readonly multiplexer: Multiplexer
  /** The links that the relay has been handed and has not closed, and how many of them are past their handshake. */
  private links = 0
  private rooms = 0
  private idle: ReturnType<typeof setTimeout> | undefined

  constructor(
    readonly socket: Link,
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

  roomOpened(): void {
    if (this.rooms++ === 0) this.socket.opened?.()
    this.stopWaiting()
  }

  /** `wasOpen` is false if the link closed during its handshake. */
  linkClosed(wasOpen: boolean): void {
    this.links--
    if (wasOpen && --this.rooms === 0) this.closeIfIdleFor(NEXT_ROOM_PATIENCE)
    // A relay that is stopping sends its clients elsewhere, and only a new socket can lead there.
    if (Effect.runSync(this.settings.relay.isDraining)) this.multiplexer.close({ reason: "the relay is stopping" })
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
    const { relay, run } = this.settings
    const channel = this.multiplexer.add(number)
    this.links++
    run(Effect.map(relay.attach(room, new RoomLink(channel, this)), (listener) => channel.listen(listener)))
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
