/** What the page remembers across reloads. */
import * as Either from "effect/Either"
import * as Schema from "effect/Schema"

/** One remembered value. Where storage is blocked or full, nothing is saved and nothing loads. */
export interface Stored<A> {
  readonly load: () => A | undefined
  readonly save: (value: A) => void
}

/** Keeps a value under `key`, as JSON. By default each tab has its own, so that two tabs are two people. */
export const stored = <A>(
  key: string,
  schema: Schema.Schema<A>,
  storage = (): Storage => sessionStorage
): Stored<A> => {
  const json = Schema.parseJson(schema)
  return {
    load: () => Either.getOrUndefined(Either.try(() => Schema.decodeUnknownSync(json)(storage().getItem(key)))),
    save: (value) => void Either.try(() => storage().setItem(key, Schema.encodeSync(json)(value)))
  }
}
