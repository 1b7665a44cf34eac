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

/** What a journal holds at one moment, with its calls. The calls stay the same functions until the layer is replaced. */
export interface JournalView<A> {
  /** The latest stored entries in order of position, followed by those that are pending or have failed. */
  readonly entries: ReadonlyArray<JournalEntry<A>>
  /** How far `entries` can be relied on. */
  readonly status: JournalStatus
  /** Adds an entry, and resolves once the database has committed it. */
  readonly append: (value: A, options?: AppendOptions) => Promise<JournalEntry<A>>
  /** Replaces the value of an entry of which this client is the author. */
  readonly edit: (id: string, value: A) => Promise<JournalEntry<A>>
  /** Erases the value of such an entry, or forgets a failed one. */
  readonly remove: (id: string) => Promise<void>
  /** Adds so many older entries to `entries`, if there are any. Default 50. */
  readonly loadOlder: (count?: number) => Promise<void>
}

const refuse = (): Promise<never> => Promise.reject(closedError())

const ON_SERVER: JournalView<unknown> = {
  entries: NONE,
  /** How far `entries` can be relied on. */
  status: LOADING,
  append: refuse,
  edit: refuse,
  remove: refuse,
  loadOlder: refuse
}

/**
 * A journal belongs to one node, so it is opened again when the layer is replaced. The first layer replaces nothing: a
 * provider sets it only after the first render, whose calls must still work. Nor does a layer that is cleared and set
 * again at once, as StrictMode does, since the node stays.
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
 * A journal of JSON values, which is open while the atom is in use. It gives the same atom for the same arguments, so
 * make the schema once, outside any component.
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
