/** Runs Standard Schema validators, which may answer at once or with a promise. */
import type { InvalidMessage } from "@floodmesh/core"
import { after, type Eventually, fromUtf8, invalid, isPending, misfit, notJson } from "@floodmesh/core/internal"
import type { Validator } from "./Values.js"

export type Checked<A> = { readonly value: A } | InvalidMessage

export const requireValidator = (option: string, schema: Validator<unknown, unknown> | undefined): void => {
  if (schema === undefined || typeof schema?.["~standard"]?.validate === "function") return
  throw invalid(option, "a Standard Schema validator, such as one of Zod or Valibot")
}

/** Checks a value. It never throws or rejects, whatever the validator does. */
export const check = <A>(
  what: string,
  schema: Validator<A, unknown> | undefined,
  value: unknown
): Eventually<Checked<A>> => {
  const threw = (error: unknown): InvalidMessage => misfit(what, new Error(String(error)))
  try {
    // With no validator, the app has chosen to take the type on trust.
    if (schema === undefined) return { value: value as A }
    const checked = after(schema["~standard"].validate(value), (verdict): Checked<A> => {
      if (verdict.issues === undefined) return verdict
      const { message = "", path = [] } = verdict.issues[0] ?? {}
      const where = path.map((step) => String(Object(step).key ?? step)).join(".")
      return misfit(what, new Error(where ? `${where}: ${message}` : message))
    })
    return isPending(checked) ? Promise.resolve(checked).catch(threw) : checked
  } catch (error) {
    return threw(error)
  }
}

/** A value as JSON, or why it cannot be written as that. */
export const jsonOf = (what: string, value: unknown): Uint8Array | InvalidMessage => {
  try {
    // For `undefined`, a function or a symbol, `stringify` gives no text and does not throw.
    const json: string | undefined = JSON.stringify(value)
    return json === undefined ? notJson(what, `its type is ${typeof value}`) : new TextEncoder().encode(json)
  } catch (error) {
    return notJson(what, error)
  }
}

export const checkJson = <A>(
  what: string,
  schema: Validator<A, unknown> | undefined,
  json: Uint8Array
): Eventually<Checked<A>> => {
  try {
    return check(what, schema, JSON.parse(fromUtf8(json)))
  } catch (error) {
    return notJson(what, error)
  }
}
