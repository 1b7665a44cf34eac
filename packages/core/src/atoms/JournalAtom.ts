import * as Atom from "@effect-atom/atom/Atom"
import * as Data from "effect/Data"
import * as Schema from "effect/Schema"
import { PlainJournal } from "../client/Journal.js"
import { guarded } from "../client/Listeners.js"
import { jsonCodec } from "../journal/Journals.js"
import { LOADING } from "../journal/OpenJournal.js"
import { closedError } from "../journal/Relays.js"
import type { AppendOptions, JournalEntry, JournalOptions, JournalStatus } from "../journal/Values.js"
import { derived, hubAtom, layerAtom, NONE } from "./NodeAtoms.js"

/**
 * A snapshot of a journal's entries and status, with the functions that act on the journal. Those functions keep their
 * identity between snapshots, until `layerAtom` is set to another layer.
 */
export interface JournalView<A> {
  /** The latest stored entries in order of position, followed by those that are pending or have failed. */
  readonly entries: ReadonlyArray<JournalEntry<A>>
  /** Whether `entries` is up to date, or the journal is still loading, is offline or has failed. */
  readonly status: JournalStatus
  /** Adds an entry, and resolves once the database has committed it. */
  readonly append: (value: A, options?: AppendOptions) => Promise<JournalEntry<A>>
  /** Replaces the value of an entry of which this client is the author. */
  readonly edit: (id: string, value: A) => Promise<JournalEntry<A>>
  /** Erases the value of an entry that this client wrote, or discards an entry that failed to be stored. */
  readonly remove: (id: string) => Promise<void>
  /** Loads up to `count` older entries into `entries`. The default is 50. */
  readonly loadOlder: (count?: number) => Promise<void>
}

const refuse = (): Promise<never> => Promise.reject(closedError())

const ON_SERVER: JournalView<unknown> = {
  entries: NONE,
  /** A server render never opens the journal, so the status stays `loading` and every call is rejected. */
  status: LOADING,
  append: refuse,
  edit: refuse,
  remove: refuse,
  loadOlder: refuse
}

/**
 * Refreshes the calling atom when the layer that builds the node is replaced, because an open journal belongs to one
 * node and has to be opened again on the next.
 *
 * Two changes cause no refresh. One is setting the first layer: a React provider does that only after the first render,
 * and the functions handed out in that render must still work. The other is clearing a layer and setting it again at
 * once, as React's StrictMode does, because the node keeps running.
 */
const refreshWithNode = (get: Atom.Context): void => {
  let own = get.once(layerAtom)
  let isLive = true
  const check = (): void => {
    if (isLive && get.once(layerAtom) !== own) get.refreshSelf()
  }
  get.addFinalizer(() => {
    isLive = false
  })
  get.subscribe(layerAtom, (layer) => {
    own ??= layer
    if (layer === undefined) queueMicrotask(check)
    else check()
  })
}

type Key = readonly [name: string, schema: Schema.Schema<unknown>, latest: number | undefined]

const family = Atom.family(([name, schema, latest]: Key) =>
  derived(ON_SERVER, (get) => {
    refreshWithNode(get)
    const { encode, decode } = jsonCodec(schema)
    const journal = new PlainJournal(get(hubAtom), name, encode, decode, { latest })
    const { entries, status, append, edit, remove, loadOlder } = journal
    const view = (): JournalView<unknown> => ({
      entries: entries.get(),
      status: status.get(),
      append,
      edit,
      remove,
      loadOlder
    })
    let shown = view()
    const show = (): void => {
      if (shown.entries === entries.get() && shown.status === status.get()) return
      shown = view()
      guarded(() => Atom.batch(() => get.setSelf(shown)))
    }
    entries.subscribe(show)
    status.subscribe(show)
    get.addFinalizer(journal.close)
    return shown
  })
)

/**
 * Returns an atom for a journal of JSON values. The journal is open while the atom is in use. The same arguments give
 * the same atom, so create the schema once, outside any component.
 */
export const journalAtom = <A = unknown, I = A>(
  name: string,
  schema?: Schema.Schema<A, I>,
  options?: JournalOptions
): Atom.Atom<JournalView<A>> =>
  // `Atom.family` has one type for all its keys, so the casts drop and restore the type of this schema.
  family(Data.tuple(name, (schema ?? Schema.Unknown) as Schema.Schema<unknown>, options?.latest)) as Atom.Atom<
    JournalView<A>
  >
