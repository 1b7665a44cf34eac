import { Broadcast, Forbidden, type Peer as RawPeer } from "@floodmesh/core"
import {
  after,
  Cell,
  dropped,
  type Eventually,
  type Hub,
  isPending,
  liveRosterOf,
  nodeOf,
  STATE,
  toJson
} from "@floodmesh/core/internal"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { check, checkJson } from "./Checks.js"
import type { Outgoing } from "./Outgoing.js"
import type { Peer, Validator } from "./Values.js"

const isFields = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !Array.isArray(value)

/** Who is online, with each state checked, and this member's own state. */
export class Members<S> {
  readonly online = new Cell<ReadonlyArray<Peer<S>>>([])
  private readonly checked = new WeakMap<RawPeer, Eventually<Peer<S>>>()
  /** Lists are numbered, since one that waits for a validator may be overtaken by a later one. */
  private begun = 0
  private shown = 0
  /** The last state that was accepted, and the verdict on the last change, which the next one waits for. */
  private state: unknown
  private verdict: Eventually<unknown>

  constructor(
    private readonly hub: Hub,
    private readonly outgoing: Outgoing,
    private readonly schema: Validator<S, unknown> | undefined
  ) {}

  /** Brings `online` up to date with the node. */
  refresh(): Eventually<void> {
    const node = this.hub.current
    const number = ++this.begun
    const show = (peers: ReadonlyArray<Peer<S>>): void => {
      if (number < this.shown) return
      this.shown = number
      const before = this.online.get()
      if (peers.length !== before.length || peers.some((peer, i) => peer !== before[i])) this.online.set(peers)
    }
    const peers = (node ? liveRosterOf(node).online.current() : []).map((peer) => this.read(peer))
    const known = peers.filter((peer): peer is Peer<S> => !isPending(peer))
    return known.length === peers.length ? show(known) : Promise.all(peers).then(show)
  }

  async setState(changes: unknown): Promise<void> {
    const given = isFields(changes) ? { ...changes } : changes
    const judge = (): Eventually<Uint8Array | Error> => {
      const verdict = after(this.verdict, () => this.merge(given))
      this.verdict = verdict
      return verdict
    }
    await this.outgoing.add(judge, (json) => {
      if (json instanceof Error) throw json
      return this.hub.lifecycle.run(
        Effect.flatMap(Broadcast, (broadcast) => {
          const node = nodeOf(broadcast)
          const refusal = (): Forbidden =>
            new Forbidden({ topic: undefined, message: "A spectator has no state, since nobody sees it." })
          return liveRosterOf(node).update(STATE, () =>
            node.settings.spectator ? Either.left(refusal()) : Either.right(json)
          )
        })
      )
    })
    await this.refresh()
  }

  /** Gives the JSON of the state with these changes, and keeps that state; or gives what is wrong with it. */
  private merge(changes: unknown): Eventually<Uint8Array | Error> {
    const state = isFields(changes) && isFields(this.state) ? { ...this.state, ...changes } : changes
    const json = Either.merge(toJson("The state", state))
    if (json instanceof Error) return json
    return after(this.schema && checkJson("The state", this.schema, json), (checked) => {
      if (checked instanceof Error) return checked
      this.state = state
      return json
    })
  }

  private read(peer: RawPeer): Eventually<Peer<S>> {
    const known = this.checked.get(peer)
    if (known !== undefined) return known
    const schema = peer.state === undefined ? undefined : this.schema
    const result = after(check<S>(`The state of ${peer.id}`, schema, peer.state), (checked): Peer<S> => {
      if (checked instanceof Error) this.hub.current?.report(dropped("invalid", checked.message, peer.id))
      const typed = { ...peer, state: checked instanceof Error ? undefined : checked.value }
      this.checked.set(peer, typed)
      return typed
    })
    this.checked.set(peer, result)
    return result
  }
}
