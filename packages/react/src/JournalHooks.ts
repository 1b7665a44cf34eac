"use client"
import * as Atom from "@effect-atom/atom/Atom"
import type * as Registry from "@effect-atom/atom/Registry"
import { useAtomValue } from "@effect-atom/atom-react/Hooks"
import { RegistryContext } from "@effect-atom/atom-react/RegistryContext"
import type { JournalOptions } from "@floodmesh/core"
import { type JournalView, journalAtom, layerAtom } from "@floodmesh/core/atoms"
import type * as Schema from "effect/Schema"
import { useContext, useMemo, useRef } from "react"
import { ProvidedContext } from "./Provided.js"

/** A schema that differs in this many renders in a row is being made in the render. */
const MAX_SCHEMA_CHANGES = 4

const NEW_SCHEMAS =
  "useJournal gets a new schema in every render, and keeps to an earlier one. Make the schema outside the component."

/**
 * Returns `schema`, unless it changes in every render. Each new schema opens the journal again, which causes another
 * render, so following it would never end.
 */
const useSteady = <S>(schema: S): S => {
  const { current: seen } = useRef({ last: schema, used: schema, changes: 0 })
  seen.changes = schema === seen.last ? 0 : seen.changes + 1
  seen.last = schema
  if (seen.changes < MAX_SCHEMA_CHANGES) seen.used = schema
  else if (seen.changes === MAX_SCHEMA_CHANGES) console.warn(NEW_SCHEMAS)
  return seen.used
}

type Calls<A> = Omit<JournalView<A>, "entries" | "status">

/** The calls of each journal, for the layer that it was last rendered with. `useMemo` would not keep them as surely. */
const made = new WeakMap<Registry.Registry, WeakMap<object, { readonly layer: unknown; readonly calls: object }>>()

/**
 * Calls that look for the open journal when they are made, and not when they are rendered. The render may have had
 * none, as in hydration, and the journal closes when its last component unmounts. If the Registry has another layer by
 * then, or none, the call goes to `rendered`, so it never reaches another room.
 */
const callsOf = <A>(
  registry: Registry.Registry,
  atom: Atom.Atom<JournalView<A>>,
  layer: unknown,
  rendered: Calls<A>
): Calls<A> => {
  const byAtom = made.get(registry) ?? new WeakMap()
  made.set(registry, byAtom)
  const known = byAtom.get(atom)
  // The map has one type for all atoms, so the cast restores the type of this one's values.
  if (known !== undefined && known.layer === layer) return known.calls as Calls<A>
  const open = (): Calls<A> => {
    try {
      return layer !== undefined && registry.get(layerAtom) === layer ? registry.get(atom) : rendered
    } catch {
      // The Registry has been disposed of.
      return rendered
    }
  }
  const calls: Calls<A> = {
    append: (value, options) => open().append(value, options),
    edit: (id, value) => open().edit(id, value),
    remove: (id) => open().remove(id),
    loadOlder: (count) => open().loadOlder(count)
  }
  byAtom.set(atom, { layer, calls })
  return calls
}

/**
 * A journal's entries, its status and its calls. The journal is open while the component is mounted. Make the schema
 * once, outside the component.
 */
export const useJournal = <A = unknown, I = A>(
  name: string,
  schema?: Schema.Schema<A, I>,
  options?: JournalOptions
): JournalView<A> => {
  const registry = useContext(RegistryContext)
  const provided = useContext(ProvidedContext)
  const atom = journalAtom(name, useSteady(schema), options)
  const [live, running] = [useAtomValue(atom), useAtomValue(layerAtom)]
  const layer = provided?.registry === registry ? provided.layer : running
  // A provider hands over a new layer only after it has rendered with it. Until then the atom shows the old room.
  const { entries, status, ...rendered } =
    running === undefined || running === layer ? live : Atom.getServerValue(atom, registry)
  const calls = callsOf(registry, atom, layer, rendered)
  return useMemo(() => ({ entries, status, ...calls }), [entries, status, calls])
}
