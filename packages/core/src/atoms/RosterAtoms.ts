/**
 * Atoms for presence: who is online, and what they have joined. Each atom reuses the objects that have not changed, so
 * it notifies its readers only when its own value changes.
 */
import * as Atom from "@effect-atom/atom/Atom"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import { reuse } from "../base/Reuse.js"
import { type BroadcastService, nodeOf } from "../broadcast/Broadcast.js"
import type { Mesh, Peer, TopicMembers } from "../presence/Peer.js"
import { type PresenceService, presenceOf } from "../presence/Presence.js"
import { meshOf } from "../presence/Roster.js"
import type { PeerId } from "../wire/Bytes.js"
import { derived, following, NONE, nodeAtom } from "./NodeAtoms.js"

const presence = (broadcast: BroadcastService): PresenceService => presenceOf(nodeOf(broadcast))

/**
 * An atom computed by `read` that reuses the unchanged parts of its previous value. In a server render it is `empty`.
 */
export const stable = <A>(empty: A, read: (get: Atom.Context) => A): Atom.Atom<A> =>
  derived(empty, (get) =>
    reuse(
      Option.getOrElse(get.self<A>(), () => empty),
      read(get)
    )
  )

export const byId = <S>(
  peers: (service: PresenceService) => Stream.Stream<ReadonlyArray<Peer<S>>>
): Atom.Atom<ReadonlyMap<PeerId, Peer<S>>> =>
  following<ReadonlyMap<PeerId, Peer<S>>>(new Map(), (broadcast) =>
    Stream.map(peers(presence(broadcast)), (list) => new Map(list.map((peer) => [peer.id, peer])))
  )

const rosterAtom = byId(({ online }) => online.changes)

/** The ids of everyone online, this node first. The atom does not update when only a peer's state changes. */
export const onlineAtom: Atom.Atom<ReadonlyArray<PeerId>> = stable<ReadonlyArray<PeerId>>(NONE, (get) => [
  ...get(rosterAtom).keys()
])

/**
 * The peer with this id, with its topics and its state as untyped JSON. It is `undefined` while the peer is offline.
 */
export const peerAtom: (id: PeerId) => Atom.Atom<Peer | undefined> = Atom.family((id: PeerId) =>
  derived(undefined, (get) => get(rosterAtom).get(id))
)

/** Someone who is online, in a room with logins. */
export interface User {
  /** The app's name for the user, as returned by the relay's `authorize` hook. */
  readonly user: string
  /**
   * The data that the relay's `authorize` hook returned about the user. If the user has several tabs open, this is the
   * data for the tab that joined last.
   */
  readonly info: unknown
  /** The ids of the user's nodes: one for each tab or device. */
  readonly peers: ReadonlyArray<PeerId>
}

/** The users who are online, each listed once. The atom does not update when only a peer's state changes. */
export const usersAtom: Atom.Atom<ReadonlyArray<User>> = stable<ReadonlyArray<User>>(NONE, (get) => {
  const users = new Map<string, User>()
  for (const { id, user, info } of get(rosterAtom).values()) {
    if (user !== undefined) users.set(user, { user, info, peers: [...(users.get(user)?.peers ?? []), id] })
  }
  return [...users.values()]
})

/**
 * Whether the node has received the list of who is online. Until it has, `onlineAtom` looks as if nobody else were in
 * the room.
 */
export const readyAtom: Atom.Atom<boolean> = following(false, (broadcast) =>
  Stream.fromEffect(Effect.isSuccess(presence(broadcast).ready))
)

/**
 * How many spectators, which are clients that only listen, the room has across all its relays. The number is at most 10
 * seconds old.
 */
export const spectatorsAtom: Atom.Atom<number> = following(0, (broadcast) => presence(broadcast).spectators.changes)

/** Who is linked to whom, relays included. */
export const graphAtom: Atom.Atom<Mesh> = following(meshOf([], []), (broadcast) => presence(broadcast).graph.changes)

/** Every topic that someone has joined, sorted so that the topic with the most members comes first. */
export const topicsAtom: Atom.Atom<ReadonlyArray<TopicMembers>> = following<ReadonlyArray<TopicMembers>>(
  NONE,
  (broadcast) => Stream.map(presence(broadcast).topics.changes, (topics) => (topics.length === 0 ? NONE : topics))
)

/** The members of one topic. */
export const membersAtom: (topic: string) => Atom.Atom<ReadonlyArray<PeerId>> = Atom.family((name: string) =>
  stable<ReadonlyArray<PeerId>>(NONE, (get) => get(topicsAtom).find(({ topic }) => topic === name)?.members ?? NONE)
)

/** Joins a topic for as long as the atom is mounted. If joining fails, a warning is logged. */
export const joinAtom: (topic: string) => Atom.Atom<void> = Atom.family((topic: string) =>
  derived<void>(undefined, (get) => {
    const broadcast = get(nodeAtom)
    if (broadcast === undefined) return
    const { join, leave } = presence(broadcast)
    Effect.runFork(Effect.catchAll(join(topic), (error) => Effect.logWarning(error.message)))
    get.addFinalizer(() => void Effect.runFork(Effect.ignore(leave(topic))))
  }).pipe(Atom.setIdleTTL(0))
)
