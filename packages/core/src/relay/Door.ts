/** Admits incoming links to a relay's rooms. A link that would exceed the relay's limits is refused, and told why. */
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { LimitExceeded } from "../base/Errors.js"
import { roomKeyOf } from "../crypto/Secret.js"
import { RELAY_ROOM, turnAway } from "../link/Handshake.js"
import type { Link, LinkEnd, LinkListener } from "../link/Transport.js"
import type { Linking, Node } from "../node/Node.js"
import { checkRoom } from "../node/Options.js"
import { STOPPING, type Stage, takesClients } from "./Drain.js"
import { type HostedRoom, LINK_PATIENCE } from "./HostedRoom.js"
import { type LinkObserver, ObservedLink } from "./ObservedLink.js"
import type { Locked, Rooms } from "./Rooms.js"
import type { Sources } from "./Sources.js"

/**
 * When the relay is full, an operator's call such as `publish` waits at most this many milliseconds for an empty room
 * to finish its work and be evicted.
 */
const SPACE_PATIENCE = 15_000
/**
 * The polling interval, in milliseconds, of an operator's call that waits for space or for another relay to connect.
 */
const POLL = 50

export const isRoom = (name: string): boolean => roomKeyOf(name) !== undefined || checkRoom(name) === undefined

export interface DoorConfig {
  readonly maxLinks: number
  readonly maxRooms: number
  readonly rooms: Rooms
  readonly sources: Sources
  readonly locked: Locked
  readonly stage: () => Stage
  /**
   * This relay's node in the room where relays talk to each other. It is `undefined` if the relay has no token, because
   * it then accepts no links from other relays.
   */
  readonly control: Linking | undefined
  readonly now: () => number
  /** Called when a room gets its first client, so that the other relays can be told to open it. */
  readonly visited: (name: string) => void
}

export class Door {
  /** How many links the relay has in all rooms together, counting those in their handshake. */
  private links = 0
  /**
   * Queues the operator's calls that are waiting for space for a new room, so that only one of them polls at a time.
   */
  private readonly line = Effect.unsafeMakeSemaphore(1)

  private readonly counter: LinkObserver = {
    opened: (name) => {
      if (this.config.rooms.linked(name)) this.config.visited(name)
    },
    closed: (_name, link) => {
      this.links--
      this.config.sources.release(link)
    }
  }

  constructor(private readonly config: DoorConfig) {}

  attach(name: string, link: Link): Effect.Effect<LinkListener> {
    const { locked, rooms } = this.config
    const enter = Effect.map(this.roomFor(name, link), (place) => ({ ...place, counted: this.counted(name, link) }))
    return locked(enter).pipe(
      Effect.tap(({ room }) => (room ? this.warm(room) : Effect.void)),
      Effect.match({
        onFailure: (end) => turnAway(link, end),
        onSuccess: ({ node, room, counted }) => {
          const listener = node.links.attach(counted)
          if (room !== undefined) rooms.letGo(room)
          return listener
        }
      }),
      Effect.uninterruptible
    )
  }

  /**
   * Returns a room's node for one of the operator's calls, such as `publish` or `kick`, and creates the room if
   * necessary. The room stays open until the scope closes. If the relay is full but has empty rooms that are finishing
   * some work, the call waits until one of those can be evicted.
   */
  enter(name: string): Effect.Effect<Node, LimitExceeded, Scope.Scope> {
    return Effect.gen(this, function* () {
      const { locked, rooms, maxRooms: max, now, stage } = this.config
      const giveUpAt = now() + SPACE_PATIENCE
      const letGo = (room: HostedRoom): void => {
        room.calledAt = now()
        rooms.letGo(room)
      }
      const attempt = Effect.gen(function* () {
        if (stage() === "closed") {
          const message = "The relay is stopping, and opens no more rooms. Ask another relay."
          return yield* new LimitExceeded({ limit: "maxRooms", max: 0, message })
        }
        if ((yield* rooms.mustWait(name)) && now() < giveUpAt) return undefined
        const room = yield* rooms.hold(name)
        if (room !== undefined) return room
        const message = `The relay is at its limit of ${max} rooms.`
        return yield* new LimitExceeded({ limit: "maxRooms", max, message })
      })
      const take = Effect.acquireRelease(locked(attempt), (held) => Effect.sync(() => held && letGo(held)))
      const waitInLine = Effect.gen(function* () {
        for (let room = yield* take; ; room = yield* Effect.delay(take, POLL)) if (room !== undefined) return room
      })
      const room = (yield* take) ?? (yield* this.line.withPermits(1)(waitInLine))
      yield* this.warm(room)
      // Another relay may be in this room and not have connected yet. Wait a little longer for it.
      const mustWait = (): boolean => room.lacksRelay || room.mayHearMore(now())
      while (mustWait() && now() < room.warmAt + LINK_PATIENCE) yield* Effect.sleep(POLL)
      return room.node
    })
  }

  private warm({ warmAt }: HostedRoom): Effect.Effect<void> {
    const wait = warmAt - this.config.now()
    return wait > 0 ? Effect.sleep(wait) : Effect.void
  }

  /**
   * Finds the node to which a new link should be attached, or fails with the reason to refuse the link. If the result
   * has a `room`, the caller must release it with `rooms.letGo`. The result has no `room` if the link is for the room
   * where relays talk to each other.
   */
  private roomFor(
    name: string,
    link: Link
  ): Effect.Effect<{ readonly node: Linking; readonly room?: HostedRoom }, LinkEnd> {
    const { maxLinks, maxRooms, rooms, control, stage } = this.config
    return Effect.suspend(() => {
      if (this.links >= maxLinks) return Effect.fail({ reason: `the relay is at its limit of ${maxLinks} links` })
      const refusal = this.config.sources.refusalOf(link)
      if (refusal !== undefined) return Effect.fail(refusal)
      // A stopping relay refuses clients, but still lets other relays in to fetch its messages. We cannot tell a client
      // from a relay until the handshake, which comes later. So here we refuse only a link that cannot be from a relay.
      const mayBeRelay = control !== undefined && link.kind !== "legacy"
      if (!takesClients(stage()) && !mayBeRelay) return Effect.fail({ reason: STOPPING })
      if (name === RELAY_ROOM) {
        return control
          ? Effect.succeed({ node: control })
          : Effect.fail({ reason: "this relay has no token, so it takes no peers", permanent: true })
      }
      if (!isRoom(name)) return Effect.fail({ reason: "that is not a room's name", permanent: true })
      return Effect.flatMap(rooms.hold(name), (room) =>
        room
          ? Effect.succeed({ node: room.node, room })
          : Effect.fail({ reason: `the relay is at its limit of ${maxRooms} rooms` })
      )
    })
  }

  /**
   * Counts a link against the relay's limits. Returns a wrapper that marks the room as visited when the link opens, and
   * stops counting the link when it closes.
   */
  private counted(name: string, link: Link): Link {
    const counted = new ObservedLink(name, link, this.counter)
    this.links++
    this.config.sources.count(counted)
    return counted
  }
}
