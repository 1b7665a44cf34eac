/**
 * While a member can reach no relay, it sends its pending entries to the members that it has a direct link to. Those
 * members also list each entry as pending, until the entry is stored, its author withdraws it, or the link closes.
 */
import { isValidEntry } from "../node/Message.js"
import type { Line, Membership, Running, Talking } from "../node/Node.js"
import { isPathName } from "../node/Options.js"
import { copy } from "../wire/Bytes.js"
import { mayPublish } from "../wire/Grant.js"
import { JOURNAL_FRAME_BYTES, JournalFrame, type Pending } from "../wire/JournalFrame.js"
import type { Timers } from "./Timers.js"

/** Limits on the number and total bytes of the pending entries that are sent to, or accepted from, one neighbour. */
const MAX_SHOWN = 256
const MAX_SHOWN_BYTES = 2 ** 20
/**
 * How long, in milliseconds, a neighbour's pending entry stays listed after the neighbour reports that a relay has
 * stored the entry. This leaves time for the stored entry to arrive from a relay.
 */
const LINGER = 30_000

/** A pending entry, this node's own or a neighbour's. */
export interface Shown {
  readonly journal: string
  readonly id: string
  readonly data: Uint8Array
  readonly time: number
  readonly user: string | undefined
  /** The entry's position in the journal. It is set once the author says that the entry has been stored. */
  position?: number | undefined
}

const keyOf = (journal: string, id: string): string => JSON.stringify([journal, id])

const hasRoom = (shown: ReadonlyMap<string, Shown>, { length }: Uint8Array): boolean =>
  length <= JOURNAL_FRAME_BYTES &&
  shown.size < MAX_SHOWN &&
  [...shown.values()].reduce((sum, { data }) => sum + data.length, length) <= MAX_SHOWN_BYTES

export class Nearby {
  private readonly theirs = new Map<Line, Map<string, Shown>>()
  private readonly ours = new Map<Line, Map<string, Shown>>()

  constructor(
    private readonly node: Running & Membership & Talking,
    private readonly timers: Timers,
    private readonly changed: (journal: string) => void
  ) {}

  /** The neighbours' pending entries in a journal. */
  *in(journal: string): Generator<Shown> {
    for (const all of this.theirs.values()) for (const shown of all.values()) if (shown.journal === journal) yield shown
  }

  /**
   * Tells the neighbours what has changed among this node's pending entries. An entry that a neighbour has not seen
   * before is sent only if `isOffline`, which means that no relay can be reached.
   */
  show(pending: () => Iterable<Shown>, isOffline: boolean): void {
    for (const line of this.node.lines.all()) {
      const { role, supports } = line.remote
      if (role !== "direct" || !supports.journals || !(isOffline || this.ours.has(line))) continue
      const before = this.ours.get(line) ?? new Map<string, Shown>()
      const now = new Map<string, Shown>()
      for (const entry of pending()) {
        const key = keyOf(entry.journal, entry.id)
        if ((isOffline || before.has(key)) && hasRoom(now, entry.data)) now.set(key, entry)
      }
      for (const [key, { journal, id }] of before) if (!now.has(key)) this.send(line, journal, { id })
      for (const [key, { journal, id, data: body, time }] of now) {
        if (before.get(key)?.data !== body) this.send(line, journal, { id, body, time })
      }
      if (now.size > 0) this.ours.set(line, now)
      else this.ours.delete(line)
    }
  }

  /**
   * Call this when a relay has stored one of this node's pending entries. It tells the neighbours that were sent the
   * entry while it was pending.
   */
  stored(journal: string, id: string, position: number): void {
    for (const [line, shown] of this.ours)
      if (shown.delete(keyOf(journal, id))) this.send(line, journal, { id, position })
  }

  received(line: Line, journal: string | undefined, { id, body, time = 0, position }: Pending): void {
    if (line.remote.role !== "direct" || !isPathName(journal) || !isPathName(id)) return
    const all = this.theirs.get(line) ?? new Map<string, Shown>()
    const key = keyOf(journal, id)
    const known = all.get(key)
    this.theirs.set(line, all)
    if (known !== undefined && position !== undefined) {
      if (known.position === undefined) this.timers.after(LINGER, () => all.delete(key) && this.changed(journal))
      known.position = position
    } else {
      const others = new Map([...all].filter(([other]) => other !== key))
      const shown = body && hasRoom(others, body) ? this.admit(line, journal, id, body, time) : undefined
      if (shown === undefined) all.delete(key)
      else all.set(key, shown)
    }
    this.changed(journal)
  }

  closed(line: Line): void {
    const journals = new Set(Array.from(this.theirs.get(line)?.values() ?? [], ({ journal }) => journal))
    this.theirs.delete(line)
    this.ours.delete(line)
    for (const journal of journals) this.changed(journal)
  }

  /**
   * Checks a neighbour's pending entry against the same permissions and validators as that neighbour's messages.
   * Returns `undefined` if the entry is refused.
   */
  private admit({ remote }: Line, journal: string, id: string, body: Uint8Array, time: number): Shown | undefined {
    const { grants, settings } = this.node
    const grant = grants.guard === undefined ? undefined : grants.ofRun(remote.id, remote.run)
    const user = grant?.terms.user
    const mayAppend = grants.guard === undefined || (grant !== undefined && mayPublish(grant, journal))
    const isAllowed = mayAppend && isValidEntry(settings, journal, id, body, remote.id, user)
    return isAllowed ? { journal, id, data: copy(body), time, user } : undefined
  }

  private send(line: Line, journal: string, pending: Pending): void {
    line.send("journal drafts", JournalFrame.encode({ journal, pending }))
  }
}
