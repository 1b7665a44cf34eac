/** Runs Standard Schema validators, which may answer at once or with a promise. */
import type { InvalidMessage } from "@floodmesh/core"
import { after, type Eventually, fromUtf8, invalid, isPending, misfit } from "@floodmesh/core/internal"
import type { Validator } from "./Values.js"

export type Checked<A> = { readonly value: A } | InvalidMessage

export const requireValidator = (option: string, schema: Validator<unknown, unknown> | undefined): void => {
  if (schema === undefined || typeof schema?.["~standard"]?.validate === "function") return
  throw invalid(option, "a Standard Schema validator, such as one of Zod or Valibot")
}

/** Checks the value that `read` gives. It never throws or rejects, whatever `read` and the validator do. */
export const check = <A>(
  what: string,
  schema: Validator<A, unknown> | undefined,
  read: () => unknown
): Eventually<Checked<A>> => {
  const threw = (error: unknown): InvalidMessage => misfit(what, new Error(String(error)))
  try {
    const value = read()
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
    return new TextEncoder().encode(JSON.stringify(value))
  } catch (error) {
    return misfit(what, new Error(String(error)))
  }
}

export const checkJson = <A>(
  what: string,
  schema: Validator<A, unknown> | undefined,
  json: Uint8Array
): Eventually<Checked<A>> => check(what, schema, () => JSON.parse(fromUtf8(json)))
