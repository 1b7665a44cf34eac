/** What the page remembers for this tab's seat. Where storage is blocked or full, it lasts only as long as the page. */
import * as Atom from "@effect-atom/atom/Atom"
import * as Either from "effect/Either"
import * as Schema from "effect/Schema"
import { seat } from "./Seat.js"

export interface Remembered<A> {
  readonly load: () => A | undefined
  readonly save: (value: A) => void
}

/** One value, kept as JSON. A saved value that does not fit the schema counts as none. */
export const remembered = <A>(name: string, schema: Schema.Schema<A>): Remembered<A> => {
  const key = `floodmesh/${seat}/${name}`
  const json = Schema.parseJson(schema)
  return {
    load: () => Either.getOrUndefined(Either.try(() => Schema.decodeUnknownSync(json)(localStorage.getItem(key)))),
    save: (value) => void Either.try(() => localStorage.setItem(key, Schema.encodeSync(json)(value)))
  }
}

/** An atom that saves each value that it is given, and starts from the saved one. */
export const rememberedAtom = <A>(name: string, schema: Schema.Schema<A>, initial: NoInfer<A>): Atom.Writable<A> => {
  const { load, save } = remembered(name, schema)
  const write = (context: Atom.WriteContext<A>, value: A): void => {
    save(value)
    context.setSelf(value)
  }
  return Atom.keepAlive(Atom.writable(() => load() ?? initial, write))
}
