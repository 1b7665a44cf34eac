/**
 * Writes a document's updates and snapshots to its journal.
 *
 * A snapshot is written in four steps. No edit is lost if the writer dies after any of them.
 * 1. The writer has the relay delete the entries that the previous snapshot includes. This is safe, because the writer
 *    has read that snapshot and knows that it is usable.
 * 2. The writer appends the new snapshot as one or more entries, just as it would append an update.
 * 3. The writer reads those entries back, and checks that the database has not been restored from a backup since the
 *    snapshot was taken.
 * 4. The writer tells the relay the last position that the snapshot includes. New readers then start from there.
 */
import { onAbort } from "../base/Abort.js"
import { printable } from "../base/Errors.js"
import { randomBytes } from "../crypto/Platform.js"
import type { Engine } from "../journal/Engine.js"
import { codeOf, journalError } from "../journal/Values.js"
import { tooLarge } from "../journal/Writer.js"
import { toHex } from "../wire/Bytes.js"
import { Action, type JournalFrame, type Write } from "../wire/JournalFrame.js"
import type { DocumentReader } from "./DocumentReader.js"
import { type DocumentRecord, type Heading, Kind, MAX_RECORD_BYTES, PART_OVERHEAD, partsOf } from "./Records.js"

/**
 * The maximum size of each part when a large update or snapshot is split into entries. Larger parts would need fewer
 * round trips, but this size already takes about half a minute on a 64 kbit/s link.
 */
const PART_BYTES = 256 * 1024

/** Identifies the last of the journal entries that hold an update or a snapshot. */
interface Place {
  readonly id: string
  readonly position: number
}

export class DocumentWriter {
  /** A random prefix for the ids of this writer's updates and snapshots, by which it recognises them as its own. */
  private readonly prefix = toHex(randomBytes(9))
  private records = 0

  constructor(
    private readonly engine: Engine,
    private readonly document: string,
    private readonly reader: DocumentReader
  ) {}

  isOwn({ record }: Heading): boolean {
    return record.startsWith(this.prefix)
  }

  async append(data: Uint8Array, signal: AbortSignal): Promise<void> {
    const { position } = await this.upload({ kind: Kind.update, record: this.newId(), data }, signal)
    await this.reader.reach(position, signal)
  }

  async create(data: Uint8Array, signal: AbortSignal): Promise<void> {
    const record = this.newId()
    const size = await this.largestPart(signal)
    if (data.length > size) throw tooLarge(data.length, size)
    for (const part of partsOf({ kind: Kind.update, record, data }, size)) {
      await this.write({ action: Action.append, id: record, ifEmpty: true }, part, signal).catch((error) => {
        if (error?.code !== "Conflict") throw error
      })
    }
    await this.reader.reach(1, signal)
  }

  /**
   * Writes a snapshot if one is due. `take` must return the document as read so far. This method calls `take` either
   * synchronously or not at all. With `isForced`, the snapshot is written however small the journal is.
   */
  async snapshot(take: () => Uint8Array, signal: AbortSignal, isForced = false): Promise<void> {
    const { document, reader } = this
    const { history } = reader
    const covers = history.coverable(this.engine.node.date())
    const previous = history.snapshot
    if (covers === undefined) return
    const data = take()
    if (!history.isDueAt(data.length) && !isForced) return
    if (previous !== undefined) await this.ask({ document, trim: previous.covers }, signal)
    const record = this.newId()
    const { id, position } = await this.upload({ kind: Kind.snapshot, record, covers, data }, signal)
    await reader.reach(position, signal)
    const isSound = history.snapshot?.record === record && (await reader.isStillStored(signal))
    if (isSound && history === reader.history) await this.write({ action: Action.cover, id, covers }, undefined, signal)
  }

  /**
   * Writes a snapshot if other members should have written one but did not, or did not finish it. Call this method when
   * the document has just been loaded. It first waits `delay` milliseconds, and does nothing if another member has
   * written a snapshot by then.
   */
  async takeOver(take: () => Uint8Array, delay: number, signal: AbortSignal): Promise<void> {
    const { engine, reader } = this
    const { history } = reader
    const { snapshot, isOverdue, hasNewerSnapshot, isWhole } = history
    if (!(isOverdue || hasNewerSnapshot) || !isWhole || history.coverable(engine.node.date()) === undefined) return
    await this.pause(delay, signal)
    // A snapshot is abandoned if its writer never asked the relay to start new readers from it. We cannot ask in that
    // writer's place, because the relay accepts the request only from the snapshot's own writer. So we write a new
    // snapshot instead.
    const isAbandoned = hasNewerSnapshot && (await reader.skippedByNewReaders(signal)) < (snapshot?.covers ?? 0)
    if (signal.aborted || history !== reader.history || history.snapshot !== snapshot) return
    if (isOverdue || isAbandoned) await this.snapshot(take, signal, isAbandoned)
  }

  /** Resolves after `millis` milliseconds, or as soon as the signal is aborted. */
  private pause(millis: number, signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const end = (): void => {
        cancel()
        stopListening()
        resolve()
      }
      const cancel = this.engine.timers.after(millis, end)
      const stopListening = onAbort(signal, end)
    })
  }

  private newId(): string {
    return this.prefix + (this.records++).toString(36)
  }

  private async upload(record: DocumentRecord, signal: AbortSignal): Promise<Place> {
    const { length } = record.data
    if (length > MAX_RECORD_BYTES) throw tooLarge(length, MAX_RECORD_BYTES)
    let [place, index] = [{ id: "", position: 0 }, 0]
    for (const part of partsOf(record, Math.min(PART_BYTES, await this.largestPart(signal)))) {
      place = await this.write({ action: Action.append, id: `${record.record}.${index++}` }, part, signal)
    }
    return place
  }

  /** Waits until a relay is reachable, and returns how many bytes of document data fit in one entry on that relay. */
  private async largestPart(signal: AbortSignal): Promise<number> {
    let bytes = this.engine.node.settings.maxMessageBytes
    await this.engine.relays.ask({
      signal,
      build: ({ database }) => {
        bytes = Math.min(bytes, database.maxEntryBytes)
        return undefined
      }
    })
    return Math.max(1, bytes - PART_OVERHEAD)
  }

  private async write(
    { action, id, ...more }: Write & { readonly action: number; readonly id: string },
    data: Uint8Array | undefined,
    signal: AbortSignal
  ): Promise<Place> {
    const { document, engine } = this
    const signed = await engine.seals.write({ journal: { document }, action, id, data }, await engine.keys.forSigning())
    const position = (await this.ask({ document, writes: [{ ...signed, ...more }] }, signal))?.position
    if (position === undefined) throw journalError("InvalidMessage", "The relay's answer is not well formed.")
    return { id, position }
  }

  /** Sends a request to a relay and returns the entry in its answer. Throws a `JournalError` if the relay refuses. */
  private async ask(
    frame: JournalFrame,
    signal: AbortSignal
  ): Promise<{ readonly position?: number | undefined } | undefined> {
    const {
      entry,
      code,
      reason = ""
    } = (await this.engine.relays.ask({ signal, build: () => frame }))?.outcomes?.[0] ?? {}
    if (code !== undefined) throw journalError(codeOf(code), `The document was not saved: ${printable(reason)}.`)
    return entry
  }
}
