/** What the members of a room did and saw, and the check that it keeps the promises of a journal. */
import { expect } from "vitest"

export interface Entry {
  readonly id: string
  readonly position?: number
  readonly time: number
  readonly state: string
  readonly mine: boolean
  /** The number of the call that gave the entry its value. */
  readonly call?: number
}

export interface Change {
  readonly _tag: string
  readonly entry: Entry
  readonly cursor: string
}

export interface Call {
  /** Calls are numbered in the order in which they were made. */
  readonly call: number
  readonly by: string
  readonly action: "append" | "edit" | "remove"
  readonly id: string
  answer?: { readonly entry?: Entry; readonly error?: string }
  /** Its client crashed before the answer. A call that was `saved` in the storage by then must still take effect. */
  orphan?: "saved" | "unknown"
}

/** One member's view, over all its runs. */
export class View {
  /** From `read()`, which each run continues from the last cursor. */
  readonly changes: Array<Change> = []
  /** What `entries` shows now. */
  list: Array<Entry> = []
  /** Every stored entry that `entries` has ever shown. */
  readonly shown: Array<Entry> = []
  readonly faults = new Set<string>()

  constructor(readonly name: string) {}

  listed({ length, places }: { length: number; places: Array<[number, Entry]> }) {
    const before = this.list.filter(({ position }) => position !== undefined)
    this.list.length = length
    for (const [place, entry] of places) {
      this.list[place] = entry
      if (entry.position !== undefined) this.shown.push(entry)
    }
    const ids = new Set(this.list.map(({ id }) => id))
    if (ids.size < length) this.faults.add("entries had an entry twice")
    if (before.some(({ id }) => !ids.has(id))) this.faults.add("a stored entry left entries")
    if (!isRising(this.list.map(({ position }, i) => position ?? 2 ** 40 + i))) this.faults.add("entries was unsorted")
  }
}

const isRising = (numbers: ReadonlyArray<number>) => numbers.every((n, i) => i === 0 || numbers[i - 1] < n)

const essence = ({ id, position, time, state, call }: Entry) => ({ id, position, time, state, call })

/** The entries that a reader has after these changes, in order of position. */
export const folded = (changes: ReadonlyArray<Change>) =>
  [...new Map(changes.map(({ entry }) => [entry.id, essence(entry)])).values()].sort((a, b) => a.position - b.position)

/** `truth` is what a new reader got after everything had come to rest. */
export const checkHistory = (calls: ReadonlyArray<Call>, views: ReadonlyArray<View>, truth: ReadonlyArray<Change>) => {
  const final = folded(truth)
  const byId = new Map(final.map((entry) => [entry.id, entry]))
  const callsOf = new Map<string, Array<Call>>()
  for (const call of calls) callsOf.set(call.id, [...(callsOf.get(call.id) ?? []), call])
  const isCertain = ({ answer, orphan }: Call) => answer !== undefined || orphan === "saved"
  const hasMoved = ({ id, position, time }: Entry) => byId.get(id)?.position !== position || byId.get(id)?.time !== time
  const none = (what: string, found: ReadonlyArray<unknown>) => expect.soft(found.slice(0, 5), what).toEqual([])

  none(
    "refused calls",
    calls.filter(({ answer }) => answer?.error)
  )
  none(
    "lost entries",
    calls.filter((call) => isCertain(call) && !byId.has(call.id))
  )
  none(
    "entries that are not where a call said",
    calls.filter(({ answer }) => answer?.entry && hasMoved(answer.entry))
  )
  none(
    "entries that nobody appended",
    final.filter(({ id }) => !callsOf.has(id))
  )
  none(
    "holes, or positions used twice",
    final.filter(({ position }, i) => position !== i + 1)
  )
  none(
    "times that decrease",
    final.filter(({ time }, i) => time < final[i - 1]?.time)
  )
  const hasWrongValue = ({ id, state, call }: Entry) => {
    const own = callsOf.get(id) ?? []
    const possible = own.slice(Math.max(0, own.findLastIndex(isCertain)))
    return !possible.some((last) => (last.action === "remove" ? state === "removed" : call === last.call))
  }
  none("entries that lack the value of their last call", final.filter(hasWrongValue))

  const causeOf = ({ _tag, entry }: Change) =>
    _tag === "Edited" ? calls[entry.call] : callsOf.get(entry.id)?.at(_tag === "Added" ? 0 : -1)
  for (const { name } of views) {
    const order = truth.map(causeOf).flatMap((cause) => (cause?.by === name ? cause.call : []))
    none(
      `calls of ${name} that took effect out of order`,
      order.filter((call, i) => call <= order[i - 1])
    )
  }

  for (const { name, changes, list, shown, faults } of views) {
    none(`faults that ${name} saw`, [...faults])
    const added = changes.flatMap(({ _tag, entry }) => (_tag === "Added" ? entry : []))
    none(
      `entries that ${name} read twice or out of order`,
      added.filter((e, i) => e.position <= added[i - 1]?.position)
    )
    const addedIds = new Set(added.map(({ id }) => id))
    none(
      `entries that ${name} missed`,
      final.filter(({ id, state }) => state !== "removed" && !addedIds.has(id))
    )
    expect.soft(new Set(changes.map(({ cursor }) => cursor)).size, `${name} read each change once`).toBe(changes.length)
    const latest = new Map<string, number>()
    const goesBack = ({ entry: { id, call = Number.POSITIVE_INFINITY } }: Change) => {
      const before = latest.get(id) ?? 0
      latest.set(id, call)
      return call < before
    }
    none(`old values that ${name} read after newer ones`, changes.filter(goesBack))
    none(`entries that ${name} saw elsewhere`, [...shown, ...changes.map(({ entry }) => entry)].filter(hasMoved))
    none(
      `entries with the wrong mine for ${name}`,
      list.filter(({ id, mine }) => mine !== id.startsWith(name))
    )
    expect.soft(folded(changes), `what ${name} read`).toEqual(final)
    expect.soft(list.map(essence), `the entries of ${name}`).toEqual(final)
  }
}
