import * as Data from "effect/Data"

/**
 * A call on a journal has failed permanently. An outage of the network or of the database does not cause this error.
 */
export class JournalError extends Data.TaggedError("JournalError")<{
  /**
   * - `Forbidden`: the login may not write to this journal, or the entry is another author's.
   * - `LimitExceeded`: the entry is too large, or a limit of the room, the database or this client is reached.
   * - `InvalidMessage`: the value does not fit the schema, a validator refused it, or an argument is not usable.
   * - `NotFound`: there is no such entry to edit or remove.
   * - `Conflict`: another author has an entry with this id.
   * - `NoDatabase`: none of the relays that this node dials has a database.
   * - `NodeStopped`: the node or the journal closed, or the login changed to another user, before the call finished.
   *   Changes that were saved in the `storage` option are still sent next time.
   */
  readonly code:
    | "Forbidden"
    | "LimitExceeded"
    | "InvalidMessage"
    | "NotFound"
    | "Conflict"
    | "NoDatabase"
    | "NodeStopped"
  readonly message: string
}> {}
