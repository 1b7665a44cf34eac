/** Lets links into a relay's rooms, within its limits, or turns them away with the reason. */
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
import type { Locked, Rooms } from "./Rooms.js"
import type { Sources } from "./Sources.js"

/** The most milliseconds that one of the operator's calls waits for a busy room to make way. */
const SPACE_PATIENCE = 15_000
/** Milliseconds between two looks, while it waits for that or for another relay. */
const POLL = 50

export const isRoom = (name: string): boolean => roomKeyOf(name) !== undefined || checkRoom(name) === undefined

export interface DoorConfig {
  readonly maxLinks: number
  readonly maxRooms: number
  readonly rooms: Rooms
  readonly sources: Sources
  readonly locked: Locked
  readonly stage: () => Stage
  /** This relay's node in the room where relays talk to each other, if it has a token and so takes peers. */
  readonly control: Linking | undefined
  readonly now: () => number
  /** Called when a room gets its first client, so that the other relays can be told to open it. */
  readonly visited: (name: string) => void
}

export class Door {
  /** How many links the relay has in all rooms together, counting those in their handshake. */
  private links = 0
  /** Of the operator's calls that wait for space, one at a time looks for it. */
  private readonly line = Effect.unsafeMakeSemaphore(1)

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
   * necessary. The room stays until the scope closes. If the relay is full of rooms that are only busy for a moment,
   * the call waits for one of them.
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
      // A relay that has said that it is in the room may take longer to link than the warm-up allows.
      while (room.lacksRelay && now() < room.warmAt + LINK_PATIENCE) yield* Effect.sleep(POLL)
      return room.node
    })
  }

  private warm({ warmAt }: HostedRoom): Effect.Effect<void> {
    const wait = warmAt - this.config.now()
    return wait > 0 ? Effect.sleep(wait) : Effect.void
  }

  /** The node that takes the link. The caller must let go of `room`, which the relays' own room does not have. */
  private roomFor(
    name: string,
    link: Link
  ): Effect.Effect<{ readonly node: Linking; readonly room?: HostedRoom }, LinkEnd> {
    const { maxLinks, maxRooms, rooms, control, stage } = this.config
    return Effect.suspend(() => {
      if (this.links >= maxLinks) return Effect.fail({ reason: `the relay is at its limit of ${maxLinks} links` })
      const refusal = this.config.sources.refusalOf(link)
      if (refusal !== undefined) return Effect.fail(refusal)
      // Only the handshake shows whether a link is from another relay, which may still come in to fetch.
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
    this.links++
    const counted: Link = {
      ...link,
      opened: () => {
        link.opened?.()
        if (this.config.rooms.linked(name)) this.config.visited(name)
      },
      close: (end) => {
        this.links--
        this.config.sources.release(counted)
        link.close(end)
      }
    }
    this.config.sources.count(counted)
    return counted
  }
}
