import { ObservableV2 } from "lib0/observable"
import { encodeUtf8 } from "lib0/string"
import { Awareness } from "y-protocols/awareness"
import type * as Y from "yjs"
import { decodeFact, encodeFact, MAX_STATE_BYTES, type Presence } from "./Fact.js"
import { guarded, Malformed } from "./Faults.js"
import { Replica } from "./Replica.js"
import type { Port, PortMember, ProviderRoom, RoomEvent } from "./Room.js"
import { Roster } from "./Roster.js"
import { Supplier } from "./Supplier.js"
import { Sync } from "./Sync.js"
import { unref } from "./Timer.js"

/** The options of a `FloodmeshProvider`. */
export interface ProviderOptions {
  /** Tells the documents of one room apart. A login that lists topics needs `yjs:NAME` to edit. Default `default`. */
  readonly name?: string | undefined
  /** An awareness to use instead of a new one. The provider does not destroy it. */
  readonly awareness?: Awareness | undefined
}

/** The events of a `FloodmeshProvider`, which are those of y-websocket. */
export interface ProviderEvents {
  /** `synced` has changed. */
  sync: (synced: boolean) => void
  /** The room has gained or lost its link. */
  status: (event: { status: "connecting" | "connected" | "disconnected" }) => void
}

type Status = Parameters<ProviderEvents["status"]>[0]["status"]

const invalid = (option: string, expected: string): Error =>
  Object.assign(new TypeError(`${option} must be ${expected}.`), { code: "InvalidOption" })

/** Syncs a Yjs document and its awareness with the members of a room. It is the origin of the changes that it makes. */
export class FloodmeshProvider extends ObservableV2<ProviderEvents> {
  /** The document that it syncs. */
  readonly doc: Y.Doc
  /** The states of the members that have the document open. */
  readonly awareness: Awareness
  private readonly ownsAwareness: boolean
  private readonly port: Port
  private readonly sync: Sync
  private readonly supplier: Supplier
  private readonly roster: Roster
  private readonly stopEvents: () => void
  /** The members that may not edit, this one included. */
  private readonly readers = new Set<string>()
  private selfId = ""
  /** The last local awareness state that could be sent. */
  private presence: Presence
  /** The fact as last set, as JSON. */
  private stated = ""
  private status: Status | undefined
  private isSynced = false
  private isDestroyed = false

  /** Throws an error with the code `InvalidOption` if an argument is unusable, or the room has that name open. */
  constructor(room: ProviderRoom, doc: Y.Doc, options: ProviderOptions = {}) {
    super()
    if (typeof room?.port !== "function") throw invalid("room", "what join gives, or the value of clientAtom")
    if (typeof doc?.transact !== "function" || doc.isDestroyed) throw invalid("doc", "a Y.Doc that is not destroyed")
    if (typeof options !== "object" || options === null || Array.isArray(options)) {
      throw invalid("options", "an object, such as { name }")
    }
    const { name = "default", awareness, ...others } = options
    const [unknown] = Object.keys(others)
    if (unknown !== undefined) throw invalid(unknown, "left out: the only options are name and awareness")
    if (typeof name !== "string") throw invalid("name", "a string")
    if (awareness !== undefined && !(awareness?.states instanceof Map)) throw invalid("awareness", "an Awareness")
    // First, so that nothing is left behind if it throws. It calls no handler before the next tick.
    this.port = room.port(`yjs:${name}`, {
      member: (id, member) => this.onMember(id, member),
      connected: (isConnected) => this.onConnected(isConnected),
      message: (id, data) => this.readers.has(id) || this.from(id, () => this.sync.receive(data)),
      request: (id, data) =>
        this.from(id, () => this.sync.answer(data)) ??
        (this.readers.has(this.selfId) ? undefined : this.from(id, () => this.supplier.answer(id, data))) ??
        new Uint8Array()
    })
    const replica = new Replica(doc, this)
    this.doc = doc
    this.ownsAwareness = awareness === undefined
    this.awareness = awareness ?? new Awareness(doc)
    unref(this.awareness._checkInterval)
    this.presence = { client: this.awareness.clientID, clock: 0, json: "null" }
    this.sync = new Sync(this.port, replica, () => this.announce())
    this.supplier = new Supplier(replica)
    this.roster = new Roster(this.awareness, this)
    this.stopEvents = room.onEvent((event) => this.onEvent(event))
    this.destroy = this.destroy.bind(this)
    doc.on("update", this.onUpdate)
    doc.on("destroy", this.destroy)
    this.awareness.on("update", this.onAwareness)
    this.readPresence()
    queueMicrotask(() => this.status ?? this.setStatus("connecting"))
  }

  /** Whether it is connected, and has caught up with the writers that are online. With none, it is synced at once. */
  get synced(): boolean {
    return this.isSynced
  }

  /** Sends the last small edits, and leaves the document's other members. The room and the document stay usable. */
  override destroy(): void {
    if (this.isDestroyed) return
    this.isDestroyed = true
    this.doc.off("update", this.onUpdate)
    this.doc.off("destroy", this.destroy)
    this.awareness.off("update", this.onAwareness)
    this.stopEvents()
    this.onConnected(false)
    this.sync.close()
    this.port.close()
    this.supplier.clear()
    this.roster.clear()
    if (this.ownsAwareness) this.awareness.destroy()
    super.destroy()
  }

  private readonly onUpdate = (update: Uint8Array, origin: unknown): void => this.sync.updated(update, origin)

  private readonly onAwareness = (change: { removed: Array<number> }, origin: unknown): void => {
    if (origin === this) return
    this.readPresence()
    if (change.removed.length > 0) queueMicrotask(() => this.roster.show())
  }

  private onMember(id: string, member: PortMember | undefined): void {
    if (member?.mayPublish === false) this.readers.add(id)
    else this.readers.delete(id)
    if (member?.self) {
      this.selfId = id
      this.sync.setWriter(member.mayPublish)
      return
    }
    // A port's fact is empty until it is first set.
    const fact = member?.fact.length ? this.from(id, () => decodeFact(member.fact)) : undefined
    this.sync.hear(id, fact, member?.mayPublish)
    this.roster.set(id, fact)
    this.roster.show()
  }

  private onConnected(isConnected: boolean): void {
    this.sync.setConnected(isConnected)
    // A state that was refused before the node started could not be reported then.
    if (isConnected) this.readPresence()
    this.setStatus(isConnected ? "connected" : "disconnected")
    this.announce()
  }

  private onEvent({ _tag, reason, permanent }: RoomEvent): void {
    if (["Gap", "Absent", "Lagged"].includes(_tag) || (_tag === "Dropped" && reason === "overrun")) this.sync.doubt()
    if (this.status === "connected") return
    if (_tag === "LinkUp") this.setStatus("connecting")
    else if (permanent) this.setStatus("disconnected")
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

  private readPresence(): void {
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
    this.announce()
  }

  /** Tells the room and the app what has changed. */
  private announce(): void {
    const { standing, isSynced } = this.sync
    const stated = JSON.stringify([this.presence, standing])
    if (stated !== this.stated) this.port.setFact(encodeFact(this.presence, standing))
    this.stated = stated
    if (isSynced === this.isSynced) return
    this.isSynced = isSynced
    guarded(() => this.emit("sync", [isSynced]))
  }

  private setStatus(status: Status): void {
    if (status === this.status) return
    this.status = status
    guarded(() => this.emit("status", [{ status }]))
  }
}
