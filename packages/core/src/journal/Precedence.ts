/**
 * Decides the order of drafts that different tabs, or different runs of one tab, have made. A search of the storage can
 * find a draft after this node has queued, or even sent, drafts that were made later.
 */
import { Action } from "../wire/JournalFrame.js"
import type { Draft } from "./Drafts.js"

/** The fields of a draft that say when it was made. */
export type Stamp = Pick<Draft, "time" | "key" | "isLoaded">

/**
 * Whether `found`, which a search has just found, was made before `known`. Drafts that both come from the storage are
 * compared by their keys, because one run's keys stay in order even if the clock is set back. A draft of this run is
 * compared by its time, because its key was chosen without knowing of `found`.
 */
export const precedes = (found: Stamp, known: Stamp): boolean =>
  known.isLoaded ? (found.key ?? "") < (known.key ?? "") : found.time <= known.time

/** Merges newly found drafts into a journal's queue. Each of the two lists keeps its own order. */
export const merge = (queued: ReadonlyArray<Draft>, found: ReadonlyArray<Draft>): Array<Draft> => {
  const merged: Array<Draft> = []
  const rest = [...queued]
  for (const draft of [...found].reverse()) {
    for (let last = rest.at(-1); last !== undefined && precedes(draft, last); last = rest.at(-1)) {
      // Whatever the clock says, an edit or a removal cannot be older than the append of its entry.
      if (last.action === Action.append && last.id === draft.id) break
      merged.push(last)
      rest.pop()
    }
    merged.push(draft)
  }
  return rest.concat(merged.reverse())
}
