"use client"
import { useAtomValue } from "@effect-atom/atom-react/Hooks"
import type { JournalOptions } from "@floodmesh/core"
import { type JournalView, journalAtom } from "@floodmesh/core/atoms"
import type * as Schema from "effect/Schema"

/**
 * A journal's entries, its status and its calls. The journal is open while the component is mounted. Make the schema
 * once, outside the component.
 */
export const useJournal = <A = unknown, I = A>(
  name: string,
  schema?: Schema.Schema<A, I>,
  options?: JournalOptions
): JournalView<A> => useAtomValue(journalAtom(name, schema, options))
