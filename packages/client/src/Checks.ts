/** Runs Standard Schema validators, which may answer at once or with a promise. */
import { type InvalidMessage, LimitExceeded } from "@floodmesh/core"
import { after, type Eventually, fromUtf8, invalid, misfit } from "./Core.js"
import type { Validator } from "./Values.js"

const MAX_WAITING = 100_000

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
    return checked instanceof Promise ? checked.catch(threw) : checked
  } catch (error) {
    return threw(error)
  }
}

export const checkJson = <A>(
  what: string,
  schema: Validator<A, unknown> | undefined,
  json: Uint8Array
): Eventually<Checked<A>> => check(what, schema, () => JSON.parse(fromUtf8(json)))

/** Starts steps in the order in which they were added, each once its input is there. With none waiting, that is at once. */
export class Sequence {
  private last: Promise<unknown> = Promise.resolve()
  private waiting = 0

  async add<A, B>(input: () => Eventually<A>, step: (value: A) => Eventually<B>): Promise<B> {
    if (this.waiting >= MAX_WAITING) {
      const message = `${MAX_WAITING} values are waiting for a validator.`
      throw new LimitExceeded({ limit: "waiting values", max: MAX_WAITING, message })
    }
    const value = input()
    if (this.waiting === 0 && !(value instanceof Promise)) return step(value)
    this.waiting++
    // Boxed, so that the next step waits for this one to start and not to finish.
    const started = this.last.then(async () => {
      try {
        return [step(await value)] as const
      } finally {
        this.waiting--
      }
    })
    this.last = started.catch(() => {})
    return (await started)[0]
  }
}
