/** `sub --journal`: prints a journal, and then follows it. The next page is fetched only when stdout has taken the last. */
import type { BroadcastService, JournalChange } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { misuse } from "./Failure.js"
import * as Format from "./Format.js"
import { openJournal } from "./Journal.js"
import { print, tell } from "./Output.js"

/** A cursor does not name its journal, so the relay cannot tell another journal's cursor from an outdated one. */
const RESETS = {
  expired: "entries have expired before they were read, or the cursor is from another journal",
  replaced: "the relay has another database",
  restored: "the database was restored from a backup, or the cursor is from another journal"
}

/** The `reason` in a journal's status when the relay has answered that it cannot reach its database. */
const DATABASE_DOWN = "the relay's database is not available"

/**
 * Says once in each outage that the relay's database is down, since `read` waits in silence.
 *
 * It watches the status of a journal that nobody writes to. To watch a status is to follow that journal, so using the
 * one that is printed would fetch each new entry twice, however slowly stdout is read.
 */
const tellOfOutages = Effect.fnUntraced(function* (node: BroadcastService) {
  const { status } = yield* openJournal(node, "floodmesh-status-check")
  let hasTold = false
  yield* Stream.runForEach(status.changes, ({ state, reason }) => {
    if (state === "current") hasTold = false
    if (hasTold || reason !== DATABASE_DOWN) return Effect.void
    hasTold = true
    return tell(`${DATABASE_DOWN}; waiting for it`)
  })
})

interface FollowOptions {
  readonly journal: string
  readonly json: boolean
  readonly count: number
  readonly latest: number | undefined
  readonly after: string | undefined
}

/** A line for stdout, or a text for stderr. Plain lines cannot say which entry has changed, so they show only new ones. */
const show = (change: JournalChange<Uint8Array>, json: boolean): Uint8Array | string => {
  if (change._tag === "Reset")
    return `reset (${change.reason}): ${RESETS[change.reason]}; going on from the oldest entry`
  const { _tag, entry, cursor } = change
  if (json) return Format.jsonEntry(entry, cursor)
  if (_tag === "Added" && entry.data !== undefined) return Format.plain()({ data: entry.data })
  return `entry ${entry.position} was ${entry.data === undefined ? "removed" : "edited"}`
}

export const printJournal = Effect.fnUntraced(function* (node: BroadcastService, options: FollowOptions) {
  const { json, latest, after } = options
  const journal = yield* openJournal(node, options.journal)
  yield* Effect.forkScoped(tellOfOutages(node))
  let left = options.count
  const printPage = Effect.fnUntraced(function* (changes: Iterable<JournalChange<Uint8Array>>) {
    const lines: Array<Uint8Array> = []
    for (const change of changes) {
      const shown = show(change, json)
      if (typeof shown === "string") {
        if (lines.length > 0 && !(yield* print(Buffer.concat(lines.splice(0))))) return false
        yield* tell(shown)
        continue
      }
      lines.push(shown, Format.NEWLINE)
      if (--left === 0) break
    }
    return (lines.length === 0 || (yield* print(Buffer.concat(lines)))) && left > 0
  })
  yield* Stream.runForEachWhile(Stream.chunks(journal.read({ latest, after })), printPage).pipe(
    Effect.mapError((error) =>
      error.message.startsWith("after must be")
        ? misuse("--after must be a cursor that sub --json has printed.")
        : error
    )
  )
})
