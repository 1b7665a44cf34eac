/** The arguments of a `FloodmeshProvider`, and their checks. */
import type { Awareness } from "y-protocols/awareness"
import type * as Y from "yjs"
import type { ProviderRoom } from "./Room.js"

/** The options of a `FloodmeshProvider`. */
export interface ProviderOptions {
  /** Tells the documents of one room apart. A login that lists topics needs `yjs:NAME` to edit. Default `default`. */
  readonly name?: string | undefined
  /** An awareness to use instead of a new one. The provider does not destroy it. */
  readonly awareness?: Awareness | undefined
  /** Keeps the document in the relay's database, so that it outlives its last member. */
  readonly stored?: boolean | undefined
  /**
   * Fills a stored document that is new, before `synced`. It is given an empty `Y.Doc` to write to. If several members
   * open the document at once, the result of only one of them is used.
   */
  readonly template?: ((doc: Y.Doc) => void) | undefined
  /** With `false`, the provider does nothing in the room until `connect()` is called. */
  readonly connect?: boolean | undefined
}

const invalid = (option: string, expected: string): Error =>
  Object.assign(new TypeError(`${option} must be ${expected}.`), { code: "InvalidOption" })

export const tooOld = (feature: string): Error => invalid("room", `one of floodmesh 0.2 or later, for ${feature}`)

/** Throws an error with the code `InvalidOption` if an argument is unusable. */
export const checkArguments = (room: ProviderRoom, doc: Y.Doc, options: ProviderOptions): void => {
  if (typeof room?.port !== "function") throw invalid("room", "what join gives, or the value of clientAtom")
  if (typeof doc?.transact !== "function" || doc.isDestroyed) throw invalid("doc", "a Y.Doc that is not destroyed")
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw invalid("options", "an object, such as { name }")
  }
  const { name = "default", awareness, stored = false, template, connect = true, ...others } = options
  const [unknown] = Object.keys(others)
  if (unknown !== undefined) {
    throw invalid(unknown, "left out: the only options are name, awareness, stored, template and connect")
  }
  if (typeof name !== "string") throw invalid("name", "a string")
  if (awareness !== undefined && !(awareness?.states instanceof Map)) throw invalid("awareness", "an Awareness")
  if (typeof stored !== "boolean") throw invalid("stored", "true or false")
  if (typeof connect !== "boolean") throw invalid("connect", "true or false")
  if (template !== undefined && typeof template !== "function") throw invalid("template", "a function")
  if (template !== undefined && !stored) throw invalid("template", "given with stored: true")
  if (stored && room.document === undefined) throw tooOld("stored")
}
