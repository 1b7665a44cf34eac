/**
 * Broadcasts local updates, merged per tick. What is too large for that is left for the others to pull.
 *
 * An update goes to the port even while there is no link, since the room's `flush` and `close` wait only for what the
 * port has been given.
 */
import * as Y from "yjs"
import type { Port } from "./Room.js"

/** The most that waits here, and so the largest broadcast. A pull is flow-controlled, and a broadcast is not. */
const MAX_WAITING = 64 * 1024
/** The most that waits for room in the node's own outbox. */
const MAX_PUBLISHING = 4 * MAX_WAITING
/** The most that goes to the port during one outage, so that edits neither fill the node's outbox nor flood the room. */
const MAX_OFFLINE = MAX_WAITING
/** `Y.mergeUpdates` takes quadratic time in the number of updates, so it is given no more than this at once. */
const MAX_PIECES = 64

export class Outbox {
  private waiting: Array<Uint8Array> = []
  private waitingBytes = 0
  private publishingBytes = 0
  /** How much more may go to the port before it connects. */
  private allowance = MAX_OFFLINE

  constructor(
    private readonly port: Port,
    private readonly canSend: () => boolean,
    /** An update will not be broadcast. */
    private readonly skipped: () => void
  ) {}

  setConnected(isConnected: boolean): void {
    this.flush()
    this.allowance = isConnected ? Number.POSITIVE_INFINITY : MAX_OFFLINE
  }

  add(update: Uint8Array): void {
    if (this.waiting.length >= MAX_PIECES) {
      const merged = Y.mergeUpdates(this.waiting)
      this.waiting = [merged]
      this.waitingBytes = merged.length
    }
    if (this.waitingBytes + update.length > MAX_WAITING) return void this.skipped()
    this.waitingBytes += update.length
    if (this.waiting.push(update) === 1) queueMicrotask(() => this.flush())
  }

  /** Sends what waits, if it can be sent now. */
  flush(): void {
    if (this.waiting.length === 0 || !this.canSend()) return
    const update = Y.mergeUpdates(this.waiting.splice(0))
    this.waitingBytes = 0
    if (update.length > Math.min(this.allowance, MAX_PUBLISHING - this.publishingBytes)) return void this.skipped()
    this.allowance -= update.length
    this.publishingBytes += update.length
    // It fails if the room's `maxMessageBytes` is lower than ours, the login may not edit, or the node has stopped.
    this.port
      .publish(update)
      .catch(this.skipped)
      .then(() => {
        this.publishingBytes -= update.length
      })
  }
}
