import * as Data from "effect/Data"

/** Why the demo cannot start. `reason` is the system's code, if there is one. */
export class StartError extends Data.TaggedError("StartError")<{
  readonly message: string
  readonly reason?: string | undefined
}> {}
