import { ObservableV2 } from "lib0/observable"
import { Awareness } from "y-protocols/awareness"
import type * as Y from "yjs"
import { failure, guarded } from "./Faults.js"
import { Membership } from "./Membership.js"
import { checkArguments, type ProviderOptions, tooOld } from "./Options.js"
import { Replica } from "./Replica.js"
import type { Port, ProviderRoom, RoomEvent } from "./Room.js"
import { Sync } from "./Sync.js"
import { Saver, type SaveStatus } from "./stored/Saver.js"
import { unref } from "./Timer.js"
import { Twins } from "./Twins.js"

/** The events of a `FloodmeshProvider`. The first three are those of y-websocket. */
export interface ProviderEvents {
  /** `synced` has changed. */
  sync: (synced: boolean) => void
  /** The same event under its other name, for which some editors listen. */
  synced: (synced: boolean) => void
  /** The room has gained or lost its link. */
  status: (event: { status: "connecting" | "connected" | "disconnected" }) => void
  /** `hasUnsyncedChanges` has changed. */
  unsyncedChanges: (hasUnsyncedChanges: boolean) => void
  /** `canEdit` has changed. */
  canEdit: (canEdit: boolean) => void
  /** `saveStatus` has changed. */
  saveStatus: (status: SaveStatus) => void
}

type Status = Parameters<ProviderEvents["status"]>[0]["status"]

interface Told {
  sync: boolean
  unsyncedChanges: boolean
  canEdit: boolean
  saveStatus: SaveStatus
}

const NOT_STORED: SaveStatus = { state: "failed", reason: "The provider was made without the option stored." }
const SPECTATOR_NEEDS_STORED =
  "A spectator cannot fetch a Yjs document from the members, so its copy may stay empty or fall behind. Give every provider of the document stored: true."

/** Syncs a Yjs document and its awareness with the members of a room. It is the origin of the changes that it makes. */
export class FloodmeshProvider extends ObservableV2<ProviderEvents> {
  /** The document that it syncs. */
  readonly doc: Y.Doc
  /** The states of the members that have the document open. */
  readonly awareness: Awareness
  private readonly ownsAwareness: boolean
  private readonly port: Port
  private readonly sync: Sync
  private readonly twins: Twins
  private readonly membership: Membership
  private readonly saver: Saver | undefined
  private readonly stopEvents: () => void
  /** What the app's listeners have last been told. */
  private readonly told: Told = { sync: false, unsyncedChanges: false, canEdit: true, saveStatus: NOT_STORED }
  private status: Status | undefined
  /** The app wants it connected; the port is; and `sync` has been told so. */
  private shouldConnect = true
  private isLinked = false
  private isSyncing = false
  /** Why no member can be reached any more, if that is so, and the calls that wait and have to hear of it. */
  private ending: Error | undefined
  private readonly waits = new Set<(error: Error) => void>()
  private isDestroyed = false

  /** Throws an error with the code `InvalidOption` if an argument is unusable. */
  constructor(room: ProviderRoom, doc: Y.Doc, options: ProviderOptions = {}) {
    super()
    checkArguments(room, doc, options)
    const { awareness, stored, template, connect = true } = options
    const name = `yjs:${options.name ?? "default"}`
    let hasWarned = false
    // First, so that nothing is left behind if it throws. It calls no handler before the next tick.
    this.port = room.port(name, {
      shared: true,
      member: (id, member) => {
        this.membership.onMember(id, member)
        if (member?.self) this.announce()
        if (!member?.spectator || stored || hasWarned) return
        hasWarned = true
        console.warn(SPECTATOR_NEEDS_STORED)
      },
      connected: (isConnected) => this.onConnected(isConnected && this.shouldConnect),
      message: (id, data) => this.membership.onMessage(id, data),
      request: (id, data) => this.membership.onRequest(id, data),
      stopped: (reason) => this.end(failure("NodeStopped", reason))
    })
    if (!connect && this.port.setConnected === undefined) {
      this.port.close()
      throw tooOld("connect")
    }
    const replica = new Replica(doc, this)
    const changed = (): void => this.announce()
    const open = stored ? room.document?.bind(room, name) : undefined
    this.doc = doc
    this.ownsAwareness = awareness === undefined
    this.awareness = awareness ?? new Awareness(doc)
    unref(this.awareness._checkInterval)
    this.sync = new Sync(this.port, replica, changed)
    this.twins = new Twins(room, name, { replica, promoted: () => this.membership.state(true) })
    this.membership = new Membership(this.port, replica, this.awareness, this.sync, this.twins)
    this.saver = open && new Saver(open, replica, template, changed)
    this.stopEvents = room.onEvent((event) => this.onEvent(event))
    this.destroy = this.destroy.bind(this)
    doc.on("update", this.onUpdate)
    doc.on("destroy", this.destroy)
    this.awareness.on("update", this.onAwareness)
    this.shouldConnect = connect
    this.port.setConnected?.(connect)
    this.saver?.setConnected(connect)
    this.membership.readPresence()
    queueMicrotask(() => {
      if (this.status === undefined && this.shouldConnect) this.setStatus("connecting")
      this.announce()
    })
  }

  /**
   * Whether it is connected, and has caught up with the writers that are online. With none, it is synced at once. With
   * `stored`, it has also loaded the stored copy.
   */
  get synced(): boolean {
    return this.told.sync
  }

  /** Whether some local edit is not yet in the database. Without `stored`, whether no other member is known to have it. */
  get hasUnsyncedChanges(): boolean {
    return this.saver?.hasUnsaved ?? this.sync.hasUnconfirmed
  }

  /** Whether this member's login allows edits now. It is `true` until a relay has said otherwise. */
  get canEdit(): boolean {
    return this.membership.canEdit
  }

  /** Whether a stored document is loading, saving, saved or offline. It is the same object until that changes. */
  get saveStatus(): SaveStatus {
    return this.saver?.status ?? NOT_STORED
  }

  /**
   * Resolves once `synced` is true. It rejects if the room is closed or the provider destroyed first, and with the code
   * `NoDatabase` if the document is `stored` and the relay has no database.
   */
  whenSynced(): Promise<void> {
    let check = (): void => {}
    const synced = new Promise<void>((resolve, reject) => {
      check = () => (this.synced ? resolve() : this.saver?.loadFailure && reject(this.saver.loadFailure))
    })
    this.on("sync", check)
    this.on("saveStatus", check)
    check()
    return this.untilEnd(synced).finally(() => {
      this.off("sync", check)
      this.off("saveStatus", check)
    })
  }

  /**
   * Resolves when all local edits so far, and all that they depend on, are in the database. Without `stored`, it resolves
   * when another member has them. It waits through outages. It rejects with an error whose `code` is `Forbidden`,
   * `LimitExceeded`, `NoDatabase` or `NodeStopped`.
   */
  async flush(): Promise<void> {
    // The call may come from a transaction or an observer, and Yjs hands over the edit only after those have run.
    await Promise.resolve()
    return this.saver?.flush() ?? this.untilEnd(this.sync.flush())
  }

  /** Joins the document's other members, after `disconnect()` or the option `connect: false`. */
  connect(): void {
    this.setWanted(true)
  }

  /** Leaves the document's other members, and stops loading and saving. Edits that are made meanwhile are sent later. */
  disconnect(): void {
    this.setWanted(false)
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
    this.saver?.close()
    this.port.close()
    this.end(failure("NodeStopped", "The provider has been destroyed."))
    this.membership.clear()
    if (this.ownsAwareness) this.awareness.destroy()
    super.destroy()
  }

  private readonly onUpdate = (update: Uint8Array, origin: unknown): void => {
    const isLocal = !this.twins.includes(origin)
    this.saver?.updated(update, isLocal)
    this.sync.updated(update, isLocal ? origin : this)
    if (!isLocal) return
    this.twins.share(update)
    this.announce()
  }

  private readonly onAwareness = (change: { removed: Array<number> }, origin: unknown): void => {
    if (origin !== this) this.membership.onAwareness(change)
  }

  private setWanted(shouldConnect: boolean): void {
    if (shouldConnect === this.shouldConnect || this.isDestroyed) return
    if (this.port.setConnected === undefined) throw tooOld("disconnect()")
    this.shouldConnect = shouldConnect
    this.saver?.setConnected(shouldConnect)
    if (shouldConnect) this.setStatus("connecting")
    else this.onConnected(false)
    this.port.setConnected(this.shouldConnect)
    this.announce()
  }

  private onConnected(isConnected: boolean): void {
    const isNews = isConnected !== this.isLinked || !this.shouldConnect || this.isDestroyed
    this.isLinked = isConnected
    if (isConnected) this.ending = undefined
    // A state that was refused before the node started could not be reported then.
    if (isConnected) this.membership.readPresence()
    // This sends the edits that wait, even if it has never been connected.
    else this.sync.setConnected(false)
    this.isSyncing &&= isConnected
    if (isNews) this.setStatus(isConnected ? "connected" : "disconnected")
    this.announce()
  }

  private onEvent({ _tag, reason, permanent }: RoomEvent): void {
    if (["Gap", "Absent", "Lagged"].includes(_tag) || (_tag === "Dropped" && reason === "overrun")) this.sync.doubt()
    if (this.status === "connected" || !this.shouldConnect) return
    if (_tag === "LinkUp") this.setStatus("connecting")
    // A permanent refusal speaks for one relay only, but a room of version 0.1 tells of its end in no other way.
    else if (permanent && this.port.setConnected === undefined) this.setStatus("disconnected")
  }

  private end(error: Error): void {
    this.ending = error
    this.setStatus("disconnected")
    for (const reject of this.waits) reject(error)
  }

  /** The same promise, but it rejects if the room or the provider ends first. */
  private untilEnd(wait: Promise<void>): Promise<void> {
    return new Promise((resolve, reject) => {
      this.waits.add(reject)
      wait.then(resolve, reject).finally(() => this.waits.delete(reject))
      // A promise that is already settled wins.
      const { ending } = this
      if (ending !== undefined) queueMicrotask(() => reject(ending))
    })
  }

  /** Tells the room and the app what has changed. */
  private announce(): void {
    const { saver, sync, told } = this
    // A newcomer reads the database before it asks the other members, or it would download the document twice.
    if (this.isLinked && !this.isSyncing && !saver?.isLoading) {
      this.isSyncing = true
      sync.setConnected(true)
    }
    saver?.setWriter(this.canEdit)
    if (sync.isSynced) saver?.fillIfNew()
    this.membership.state()
    // A listener may change the provider, so each value is read only when its turn comes.
    if (this.isNews("canEdit", this.canEdit)) this.tell("canEdit", told.canEdit)
    if (this.isNews("unsyncedChanges", this.hasUnsyncedChanges)) this.tell("unsyncedChanges", told.unsyncedChanges)
    if (this.isNews("sync", sync.isSynced && (told.sync || (saver?.isLoaded ?? true)))) {
      this.tell("synced", told.sync)
      this.tell("sync", told.sync)
    }
    if (this.isNews("saveStatus", this.saveStatus)) this.tell("saveStatus", told.saveStatus)
  }

  /** Notes a value as told, and says whether it differs from the last one. */
  private isNews<Name extends keyof Told>(name: Name, value: Told[Name]): boolean {
    const isNews = this.told[name] !== value
    this.told[name] = value
    return isNews
  }

  private setStatus(status: Status): void {
    if (status === this.status) return
    this.status = status
    this.tell("status", { status })
  }

  private tell<Name extends keyof ProviderEvents>(name: Name, ...args: Parameters<ProviderEvents[Name]>): void {
    guarded(() => this.emit(name, args))
  }
}
