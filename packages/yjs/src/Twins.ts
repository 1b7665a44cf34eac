/**
 * Providers that have the same document open on the same node. React's StrictMode makes such twins, and never destroys
 * the one that it discards. The room sees them as one member, so they give each other their edits directly, and only one
 * of them speaks for the node: the one whose awareness state was set last, since the app does not touch the other's.
 */
import * as Y from "yjs"
import type { Replica } from "./Replica.js"

export interface Twin {
  readonly replica: Replica
  /** It has begun to speak for the node, and has to state its fact again. */
  readonly promoted: () => void
}

/** By room and name. A provider is in its group, which is ordered with the speaker last, while it is on the roster. */
const groups = new WeakMap<object, Map<string, Array<Twins>>>()
let changes = 0

export class Twins {
  private group: Array<Twins> | undefined
  /** Orders the providers by the last change of their awareness states. */
  private changedAt = 0

  constructor(
    private readonly room: object,
    private readonly name: string,
    private readonly self: Twin
  ) {}

  get isSpeaker(): boolean {
    return (this.group?.at(-1) ?? this) === this
  }

  /** Whether a transaction's origin is this provider or a twin, so that the change did not come from the app. */
  includes(origin: unknown): boolean {
    return (this.group ?? [this]).some(({ self }) => self.replica.origin === origin)
  }

  join(): void {
    if (this.group !== undefined) return
    const named = groups.get(this.room) ?? new Map<string, Array<Twins>>()
    const group = named.get(this.name) ?? []
    groups.set(this.room, named.set(this.name, group))
    const others = [...group]
    this.group = group
    group.push(this)
    for (const other of others) {
      other.give(Y.encodeStateAsUpdate(this.self.replica.doc), this)
      this.give(Y.encodeStateAsUpdate(other.self.replica.doc), other)
    }
    if (others.length > 0) Twins.elect(group)
  }

  leave(): void {
    const { group } = this
    if (group === undefined) return
    this.group = undefined
    group.splice(group.indexOf(this), 1)
    if (group.length === 0) groups.get(this.room)?.delete(this.name)
    Twins.elect(group)
  }

  /** The app has changed this provider's awareness state. */
  touch(): void {
    this.changedAt = ++changes
    if (this.group !== undefined && !this.isSpeaker) Twins.elect(this.group)
  }

  /** Passes on an edit that the app has made. */
  share(update: Uint8Array): void {
    for (const other of this.group ?? []) other.give(update, this)
  }

  private give(update: Uint8Array, from: Twins): void {
    if (from.self.replica.doc !== this.self.replica.doc) this.self.replica.apply(update)
  }

  private static elect(group: Array<Twins>): void {
    group
      .sort((a, b) => a.changedAt - b.changedAt)
      .at(-1)
      ?.self.promoted()
  }
}
