/** A provider's dealings with the document's other members: its port, what it hears there, and what it states. */
import { encodeUtf8 } from "lib0/string"
import type { Awareness } from "y-protocols/awareness"
import { decodeFact, encodeFact, MAX_STATE_BYTES, type Presence } from "./Fact.js"
import { Malformed } from "./Faults.js"
import type { Replica } from "./Replica.js"
import type { Port, PortMember } from "./Room.js"
import { Roster } from "./Roster.js"
import { Supplier } from "./Supplier.js"
import type { Sync } from "./Sync.js"
import type { Twins } from "./Twins.js"

export class Membership {
  /** Whether this member's login allows edits, as far as it has been told. */
  canEdit = true
  private readonly supplier: Supplier
  private readonly roster: Roster
  /** The members that may not edit. */
  private readonly readers = new Set<string>()
  private selfId = ""
  private isSpectator = false
  /** The last local awareness state that could be sent. */
  private presence: Presence
  /** The fact as last set, as JSON. */
  private stated = ""

  constructor(
    private readonly port: Port,
    replica: Replica,
    private readonly awareness: Awareness,
    private readonly sync: Sync,
    private readonly twins: Twins
  ) {
    this.supplier = new Supplier(replica)
    this.roster = new Roster(awareness, replica.origin)
    this.presence = { client: awareness.clientID, clock: 0, json: "null" }
  }

  onMessage(id: string, data: Uint8Array): void {
    if (!this.readers.has(id)) this.from(id, () => this.sync.receive(data))
  }

  onRequest(id: string, data: Uint8Array): Uint8Array {
    const supply = (): Uint8Array | undefined => (this.canEdit ? this.supplier.answer(id, data) : undefined)
    return this.from(id, () => this.sync.answer(data) ?? supply()) ?? new Uint8Array()
  }

  onMember(id: string, member: PortMember | undefined): void {
    if (member?.self) {
      this.selfId = id
      this.isSpectator = member.spectator === true
      this.canEdit = member.mayPublish
      this.sync.setWriter(member.mayPublish)
      this.twins.join()
      return
    }
    if (id === this.selfId) this.twins.leave()
    if (member?.mayPublish === false) this.readers.add(id)
    else this.readers.delete(id)
    // A port's fact is empty until it is first set.
    const fact = member?.fact.length ? this.from(id, () => decodeFact(member.fact)) : undefined
    // `Sync` sends requests to the members that it hears of, and a spectator cannot send any.
    this.sync.hear(id, this.isSpectator ? undefined : fact, member?.mayPublish)
    this.roster.set(id, fact)
    this.roster.show()
  }

  /** The app or another provider has changed the awareness. */
  onAwareness({ removed }: { readonly removed: ReadonlyArray<number> }): void {
    const before = this.presence
    this.readPresence()
    if (this.presence !== before) this.twins.touch()
    if (removed.length > 0) queueMicrotask(() => this.roster.show())
  }

  readPresence(): void {
    const { awareness, presence } = this
    try {
      const state = awareness.getLocalState()
      const json = JSON.stringify(state)
      const { length } = encodeUtf8(json)
      if (length > MAX_STATE_BYTES) throw new Error(`it takes ${length} bytes and the limit is ${MAX_STATE_BYTES}`)
      if (typeof state !== "object") throw new Error("it is not an object")
      // The awareness renews its clock every 15 s. The roster makes that needless, so it changes nothing here.
      const clock = awareness.meta.get(presence.client)?.clock ?? 0
      if (json !== presence.json) this.presence = { ...presence, clock, json }
    } catch (error) {
      this.port.report(this.selfId, `the local Yjs awareness state was not sent: ${Object(error).message}`)
    }
    this.state()
  }

  /** Tells the room what has changed, or with `isForced` everything. */
  state(isForced = false): void {
    const { standing } = this.sync
    const stated = JSON.stringify([this.presence, standing])
    if (this.twins.isSpeaker && (isForced || stated !== this.stated)) {
      this.port.setFact(encodeFact(this.presence, standing))
    }
    this.stated = stated
  }

  clear(): void {
    this.twins.leave()
    this.supplier.clear()
    this.roster.clear()
  }

  /** Runs `use` on a member's data, and reports it if it is malformed. */
  private from<A>(id: string, use: () => A): A | undefined {
    try {
      return use()
    } catch (error) {
      if (!(error instanceof Malformed)) throw error
      this.port.report(id, error.message)
      return undefined
    }
  }
}
