import * as Data from "effect/Data"

/** Ends the command with a non-zero status. `message` is one sentence for stderr, or empty to end quietly. */
export class Failure extends Data.TaggedError("Failure")<{ readonly message: string; readonly status?: number }> {}

/** The exit status for a mistake in the command line. */
export const USAGE_STATUS = 2

/** A mistake in the command line. */
export const misuse = (message: string): Failure => new Failure({ message, status: USAGE_STATUS })
