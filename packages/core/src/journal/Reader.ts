/** Reads every change of a journal in order, from a cursor that the app may have saved. */
import { onAbort } from "../base/Abort.js"
import { Action, type Cursor, type Row } from "../wire/JournalFrame.js"
import type { Decoder } from "./Decoder.js"
import type { Engine } from "./Engine.js"
import { badArgument, type JournalChange, type ReadOptions } from "./Values.js"

const textOf = ({ database = "", change = 0, tag = "" }: Cursor): string => `${database}.${change}.${tag}`

const cursorOf = (text: unknown): Cursor => {
  const [, database, change, tag] =
    (typeof text === "string" && /^([\w-]{1,64})\.(\d{1,15})\.([\w-]{0,64})$/.exec(text)) || []
  if (database === undefined) throw badArgument("after", "the cursor of a change that read() has given")
  return { database, change: Number(change), tag }
}

export class Reader<A> {
  private cursor: Cursor | undefined
  private readonly latest: number | undefined
  /**
   * The position of the entry at which reading began, if it began without a cursor or was reset. Edits and removals of
   * entries before this position are left out, because the app was never given those entries. The field is 0 once the
   * reader has caught up, and when it resumes from a cursor.
   */
  private start = 0

  /** Throws a `JournalError` if an option is not usable. */
  constructor(
    private readonly engine: Engine,
    private readonly journal: string,
    private readonly decoder: Decoder<A>,
    options: ReadOptions | undefined
  ) {
    if (typeof (options ?? {}) !== "object") throw badArgument("options", "an object, such as { after: cursor }")
    const { after, latest } = options ?? {}
    if (latest !== undefined && !(Number.isSafeInteger(latest) && latest >= 0)) {
      throw badArgument("latest", "a whole number, from 0 up")
    }
    // Accept `null` too, since `localStorage.getItem` returns it if the app has never saved a cursor.
    this.cursor = after === undefined || after === null ? undefined : cursorOf(after)
    this.latest = latest
  }

  /**
   * Fetches the next batch of changes, which may be empty. It waits if there are no new changes, and keeps waiting
   * through outages. Aborting any of the signals ends the wait.
   */
  async next(signals: ReadonlyArray<AbortSignal>): Promise<Array<JournalChange<A>>> {
    // Combine the signals by hand. Older browsers lack `AbortSignal.any`, and in Node it leaks memory when one of the
    // signals is long-lived.
    const either = new AbortController()
    const abort = (): void => either.abort()
    const stops = signals.map((signal) => onAbort(signal, abort))
    if (signals.some(({ aborted }) => aborted)) abort()
    try {
      return await this.nextPage(either.signal)
    } finally {
      for (const stop of stops) stop()
    }
  }

  private async nextPage(signal: AbortSignal): Promise<Array<JournalChange<A>>> {
    const { journal, cursor: after, latest } = this
    const read = after === undefined ? { latest } : { after, wait: true }
    const page = await this.engine.relays.page({ signal, build: () => ({ journal, read }) })
    const { cursor, reset, first = 1, last = 0, more } = page
    if (reset !== undefined) this.start = first
    else if (after === undefined) this.start = Math.max(first, last + 1 - (latest ?? last))
    const rows = (page.rows ?? []).filter(({ action, entry: { position = 0 } = {} }) => {
      // If entries were appended while the relay was building this page, the page may begin before the `start` that we
      // calculated. Lower `start` to include every append in the page.
      if (action === Action.append) this.start = Math.min(this.start, position)
      return position >= this.start
    })
    await this.engine.outgoing.loaded
    const changes = await Promise.all(rows.map((row) => this.changeOf(row, cursor)))
    this.cursor = cursor
    if (reset === undefined && !more) this.start = 0
    if (reset === undefined) return changes.flat()
    return [
      {
        _tag: "Reset",
        reason: reset === "expired" || reset === "replaced" ? reset : "restored",
        cursor: textOf(cursor)
      }
    ]
  }

  /**
   * Converts one row of a page to a change for the app. If the entry is forged or does not match the schema, the result
   * is empty and a `Dropped` event is reported.
   */
  private async changeOf(
    { entry: wire = {}, action, change, tag }: Row,
    { database }: Cursor
  ): Promise<Array<JournalChange<A>>> {
    const entry = this.decoder.entryOf(await this.decoder.open(wire))
    const _tag = action === Action.append ? "Added" : action === Action.remove ? "Removed" : "Edited"
    return entry === undefined ? [] : [{ _tag, entry, cursor: textOf({ database, change, tag }) }]
  }
}
