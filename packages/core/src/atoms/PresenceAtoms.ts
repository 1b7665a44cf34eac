import * as Atom from "@effect-atom/atom/Atom"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type * as Schema from "effect/Schema"
import { reuse } from "../base/Reuse.js"
import { type BroadcastService, nodeOf } from "../broadcast/Broadcast.js"
import { STATE } from "../node/Directory.js"
import { liveRosterOf } from "../presence/LiveRoster.js"
import type { Peer } from "../presence/Peer.js"
import { encodeJson } from "../presence/PeerState.js"
import type { PeerId } from "../wire/Bytes.js"
import { derived, keptValue, NONE, nodeAtom } from "./NodeAtoms.js"
import { byId, stable } from "./RosterAtoms.js"

/**
 * Atoms for the state that peers share through presence, decoded with one schema. Each function returns the same atom
 * for the same arguments.
 */
export interface PresenceAtoms<S> {
  /**
   * This node's state, as last written to this atom. A write merges its fields into the state immediately. The state is
   * sent once there is a node, and again if the node is replaced. A write throws `InvalidMessage` or `LimitExceeded` if
   * the result cannot be sent. A spectator's state is never sent, and a warning is logged once.
   */
  readonly own: Atom.Writable<S | undefined, Partial<S>>
  /**
   * Everyone who is online. This atom updates whenever any peer changes, so to render a long list, prefer the ids in
   * `onlineAtom`.
   */
  readonly peers: Atom.Atom<ReadonlyArray<Peer<S>>>
  /** One peer's state. */
  readonly state: (id: PeerId) => Atom.Atom<S | undefined>
  /** One field of one peer's state. */
  readonly field: <K extends keyof S>(id: PeerId, key: K) => Atom.Atom<S[K] | undefined>
}

const make = <S, I>(schema: Schema.Schema<S, I>): PresenceAtoms<S> => {
  const roster = byId((presence) => presence.state(schema).online.changes)
  const written = keptValue<{ readonly state: S; readonly bytes: Uint8Array } | undefined>(undefined)
  /**
   * Passes the app's latest presence state to the node, after each write and whenever the node is replaced. This atom
   * does nothing until it is first read.
   */
  const sender = Atom.keepAlive(
    Atom.readable((get) => {
      let hasWarned = false
      const send = (): void => {
        const broadcast: BroadcastService | undefined = get.once(nodeAtom)
        const bytes = get.once(written)?.bytes
        if (broadcast === undefined || bytes === undefined) return
        const node = nodeOf(broadcast)
        if (node.settings.spectator) {
          // We warn instead of throwing, because the state may have been written before the node started, and because
          // apps often use the same UI component for members and for spectators.
          if (!hasWarned) Effect.runFork(Effect.logWarning("A spectator's state is not sent, since nobody sees it."))
          hasWarned = true
          return
        }
        // The update fails only if the node has stopped. We ignore that error, because `statusAtom` already shows it.
        Effect.runFork(Effect.ignore(liveRosterOf(node).update(STATE, () => Either.right(bytes))))
      }
      get.subscribe(nodeAtom, send, { immediate: true })
      get.subscribe(written, send)
    })
  )
  const state = Atom.family((id: PeerId) => {
    const decoded = derived(undefined, (get) => get(roster).get(id)?.state)
    return stable(undefined, (get) => get(decoded))
  })
  const field = Atom.family(([id, key]: readonly [PeerId, keyof S]) =>
    stable(undefined, (get) => get(state(id))?.[key])
  )
  return {
    own: Atom.writable(
      (get) => get(written)?.state,
      (context, changes: Partial<S>) => {
        const previous = context.get(written)?.state
        // If there was no state before, `changes` may lack required fields. `encodeJson` below then fails.
        const state = reuse(previous, { ...previous, ...changes } as S)
        if (state === previous) return
        const bytes = Either.getOrThrowWith(encodeJson("The state", schema, state), (error) => error)
        context.set(written, { state, bytes })
        context.get(sender)
      }
    ).pipe(Atom.withServerValue(() => undefined)),
    peers: derived<ReadonlyArray<Peer<S>>>(NONE, (get) => (get(roster).size === 0 ? NONE : [...get(roster).values()])),
    state,
    // `Atom.family` has one type for all its keys, so the cast restores the type of this field.
    field: <K extends keyof S>(id: PeerId, key: K) => field(Data.tuple(id, key)) as Atom.Atom<S[K] | undefined>
  }
}

const made = new WeakMap<object, unknown>()

/** Returns the atoms that read and write peers' presence state with `schema`. The same schema gives the same atoms. */
export const presenceAtoms = <S, I>(schema: Schema.Schema<S, I>): PresenceAtoms<S> => {
  if (!made.has(schema)) made.set(schema, make(schema))
  // The cast is needed because a `WeakMap` cannot express that each value's type depends on its key.
  return made.get(schema) as PresenceAtoms<S>
}
