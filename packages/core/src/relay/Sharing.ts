/**
 * Decides when a relay tells the other relays about its rooms, and how it reacts to their announcements. `Needs.ts`
 * defines the messages.
 *
 * To open a room, a relay runs a node for it and links that node to the other relays. When relays are linked directly,
 * all of them open a room that has a client on any one. When they share a message broker, a relay opens a room in only
 * two cases. Either one of its own clients or an operator's call needs the room. Or another relay has opened the room,
 * and this relay still holds messages or a kick from the last time that it had the room open.
 */
import * as Effect from "effect/Effect"
import type { PeerId } from "../wire/Bytes.js"
import type { Authority } from "./Authority.js"
import { isRoom } from "./Door.js"
import type { Needs, NeedsHost, Word } from "./Needs.js"
import type { Locked, Rooms } from "./Rooms.js"

export interface SharingConfig {
  readonly isBus: boolean
  readonly rooms: Rooms
  readonly locked: Locked
  readonly authority: Authority
  readonly now: () => number
  readonly say: Needs["say"]
}

export const sharing = ({ isBus, rooms, locked, authority, now, say }: SharingConfig): NeedsHost => {
  const summoned = (name: string): Effect.Effect<unknown> =>
    Effect.map(locked(rooms.need(name)), (room) => {
      if (room !== undefined && !isBus) room.wantedAt = now()
    })

  const openedBy = (relay: PeerId, name: string): Effect.Effect<unknown> => {
    // Another relay has opened this room. We join it there only if we hold the room too, or remember that a user was
    // kicked from the room. To enforce a kick we must see who logs in, so we reopen the room even if we had closed it.
    if (rooms.get(name) === undefined && authority.lastKickIn(name) === undefined) return Effect.void
    return Effect.map(locked(rooms.need(name)), (room) => {
      room?.await(relay, now())
      if (room !== undefined && rooms.isInUse(room)) say("here", name)
    })
  }

  const repeat = (needs: Needs): void => {
    for (const name of rooms.visited) needs.say("summon", name)
  }

  return {
    isBus,
    repeat,
    heard: (word: Word, name, from) => {
      if (!isRoom(name)) return Effect.void
      if (word === "summon") return summoned(name)
      return word === "open" ? openedBy(from, name) : Effect.sync(() => rooms.get(name)?.await(from, now()))
    },
    relinked: (needs) =>
      Effect.gen(function* () {
        if (!isBus) repeat(needs)
        else for (const room of rooms.all) if (rooms.isInUse(room)) needs.say("open", room.name)
        // A relay that was out of reach, or has only just started, has missed the recent kicks. So ask the other relays
        // to open each room that had a recent kick. They learn of the kick when they join the room.
        for (const { name } of rooms.all.filter(({ name }) => authority.hasFreshKickIn(name))) {
          yield* locked(rooms.need(name))
          needs.say("summon", name)
        }
      })
  }
}
