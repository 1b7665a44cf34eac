/** Which insertions and deletions the database is known to hold, as ranges of each Yjs client's clock. */
import * as Y from "yjs"
import type { Contents } from "../Replica.js"

/** The clocks from `start` up to, but not including, `end`. */
export type Span = readonly [client: number, start: number, end: number]

/** Names the edits in an update, without their content. */
export interface Spans {
  readonly inserted: ReadonlyArray<Span>
  readonly deleted: ReadonlyArray<Span>
}

export const spansOf = ({ structs, ds }: Contents): Spans => {
  const inserted: Array<[number, number, number]> = []
  for (const struct of structs) {
    // A merged update has a `Skip` where it lacks edits.
    if (struct instanceof Y.Skip) continue
    const { client, clock } = struct.id
    const last = inserted.at(-1)
    if (last?.[0] === client && last[2] === clock) last[2] += struct.length
    else inserted.push([client, clock, clock + struct.length])
  }
  const deleted = [...ds.clients].flatMap(([client, ranges]) =>
    ranges.map(({ clock, len }): Span => [client, clock, clock + len])
  )
  return { inserted, deleted }
}

/** The index of the first range that ends at or after `clock`. `bounds` is sorted: start, end, start, end and so on. */
const reaching = (bounds: ReadonlyArray<number>, clock: number): number => {
  let [low, high] = [0, bounds.length / 2]
  while (low < high) {
    const middle = (low + high) >>> 1
    if ((bounds[2 * middle + 1] ?? 0) < clock) low = middle + 1
    else high = middle
  }
  return 2 * low
}

/** It is no larger than the document's own list of deletions, apart from the updates that Yjs holds back. */
class SpanSet {
  readonly clients = new Map<number, Array<number>>()

  has([client, start, end]: Span): boolean {
    const bounds = this.clients.get(client) ?? []
    return (bounds[reaching(bounds, end)] ?? end) <= start
  }

  add([client, start, end]: Span): void {
    const bounds = this.clients.get(client) ?? []
    const from = reaching(bounds, start)
    let to = from
    while (to < bounds.length && (bounds[to] ?? 0) <= end) to += 2
    if (to === from) bounds.splice(from, 0, start, end)
    else bounds.splice(from, to - from, Math.min(start, bounds[from] ?? 0), Math.max(end, bounds[to - 1] ?? 0))
    this.clients.set(client, bounds)
  }
}

export class Coverage {
  private readonly inserted = new SpanSet()
  private readonly deleted = new SpanSet()

  /** The encoded state vector: for each client, how far the insertions go without a hole. */
  get stateVector(): Uint8Array {
    const clocks = [...this.inserted.clients].map(
      ([client, [start, end = 0]]) => [client, start === 0 ? end : 0] as const
    )
    return Y.encodeStateVector(new Map(clocks))
  }

  has({ inserted, deleted }: Spans): boolean {
    return inserted.every((span) => this.inserted.has(span)) && deleted.every((span) => this.deleted.has(span))
  }

  add({ inserted, deleted }: Spans): void {
    for (const span of inserted) this.inserted.add(span)
    for (const span of deleted) this.deleted.add(span)
  }
}
