import type { InvalidMessage } from "@floodmesh/core"
import { type Hub, PlainJournal } from "@floodmesh/core/internal"
import { checkJson, jsonOf, requireValidator } from "./Checks.js"
import type { Journal, JournalOptions } from "./Journal.js"
import type { Validator } from "./Values.js"

const WHAT = "The entry"

const encode = (value: unknown): Uint8Array | InvalidMessage => jsonOf(WHAT, value)

export const openJournal = <A, I>(
  hub: Hub,
  name: string,
  second?: Validator<A, I> | JournalOptions,
  third?: JournalOptions
): Journal<A, I> => {
  const hasSchema = third !== undefined || typeof second !== "object" || second === null || !isOptions(second)
  // The overloads of `Room.journal` say which argument is which.
  const schema = hasSchema ? (second as Validator<A, I> | undefined) : undefined
  const options = hasSchema ? third : (second as JournalOptions)
  requireValidator("schema", schema)
  const journal = new PlainJournal<A, I>(hub, name, encode, (bytes) => checkJson(WHAT, schema, bytes), options)
  const { entries, status, append, edit, remove, loadOlder, read, close } = journal
  return {
    entries: { get: entries.get, subscribe: entries.subscribe },
    status: { get: status.get, subscribe: status.subscribe },
    append,
    edit,
    remove,
    loadOlder,
    read,
    close
  }
}

const isOptions = (value: object): boolean =>
  Object.keys(value).every((key) => key === "latest") && !("~standard" in value)
