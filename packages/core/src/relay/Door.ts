/** Lets links into a relay's rooms, within its limits, or turns them away with the reason. */
import * as Effect from "effect/Effect"
import { LimitExceeded } from "../base/Errors.js"
import { roomKeyOf } from "../crypto/Secret.js"
import { RELAY_ROOM, turnAway } from "../link/Handshake.js"
import type { Link, LinkEnd, LinkListener } from "../link/Transport.js"
import type { Linking, Node } from "../node/Node.js"
import { checkRoom } from "../node/Options.js"
import type { HostedRoom, Rooms } from "./Rooms.js"
import type { Sources } from "./Sources.js"

export const isRoom = (name: string): boolean => roomKeyOf(name) !== undefined || checkRoom(name) === undefined

export interface DoorConfig {
  readonly maxLinks: number
  readonly maxRooms: number
  readonly rooms: Rooms
  readonly sources: Sources
  /** A lock that must be held while rooms are created or closed. */
  readonly lock: Effect.Semaphore
  /** This relay's node in the room where relays talk to each other. A relay with no token has none. */
  readonly control: Linking | undefined
  readonly now: () => number
  /** Called when a room gets its first client, so that the other relays can be told to open it. */
  readonly visited: (name: string) => void
}

export class Door {
  /** How many links the relay has in all rooms together, counting those in their handshake. */
  private links = 0

  constructor(private readonly config: DoorConfig) {}

  attach(name: string, link: Link): Effect.Effect<LinkListener> {
    const { lock } = this.config
    const enter = Effect.map(this.roomFor(name, link), (room) => ({ room, counted: this.counted(name, link) }))
    return lock
      .withPermits(1)(enter)
      .pipe(
        Effect.tap(({ room }) => this.warm(room)),
        Effect.match({
          onFailure: (end) => turnAway(link, end),
          onSuccess: ({ room, counted }) => room.node.links.attach(counted)
        }),
        Effect.uninterruptible
      )
  }

  /**
   * Returns a room's node for one of the operator's calls, such as `publish` or `kick`, and creates the room if
   * necessary.
   */
  enter(name: string): Effect.Effect<Node, LimitExceeded> {
    const { lock, rooms, maxRooms: max } = this.config
    const message = `The relay is at its limit of ${max} rooms.`
    return Effect.flatMap(Effect.uninterruptible(lock.withPermits(1)(rooms.need(name))), (room) =>
      room ? Effect.as(this.warm(room), room.node) : new LimitExceeded({ limit: "maxRooms", max, message })
    )
  }

  private warm({ warmAt }: Pick<HostedRoom, "warmAt">): Effect.Effect<void> {
    const wait = warmAt - this.config.now()
    return wait > 0 ? Effect.sleep(wait) : Effect.void
  }

  private roomFor(
    name: string,
    link: Link
  ): Effect.Effect<{ readonly node: Linking; readonly warmAt: number }, LinkEnd> {
    const { maxLinks, maxRooms, rooms, control } = this.config
    return Effect.suspend(() => {
      if (this.links >= maxLinks) return Effect.fail({ reason: `the relay is at its limit of ${maxLinks} links` })
      const refusal = this.config.sources.refusalOf(link)
      if (refusal !== undefined) return Effect.fail(refusal)
      if (name === RELAY_ROOM) {
        return control
          ? Effect.succeed({ node: control, warmAt: 0 })
          : Effect.fail({ reason: "this relay has no token, so it takes no peers", permanent: true })
      }
      if (!isRoom(name)) return Effect.fail({ reason: "that is not a room's name", permanent: true })
      return Effect.flatMap(rooms.need(name), (room) =>
        room ? Effect.succeed(room) : Effect.fail({ reason: `the relay is at its limit of ${maxRooms} rooms` })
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
