/** Limits the total size, over all of a relay's rooms, of the operator's messages that are queued for slow links. */
import type { Measured, Running } from "../node/Node.js"

/**
 * The size of the rooms' send queues is measured again after at most this many published messages. Measuring also drops
 * our references to closed rooms, so that those rooms can be garbage-collected.
 */
const MEASURE_EVERY = 256

export class Outboxes {
  /** The nodes that may still have messages queued for sending. */
  private readonly nodes = new Set<Running & Measured>()
  /** An upper bound on the queued bytes: the total at the last measurement, plus all bytes queued since then. */
  private bytes = 0
  private unmeasured = 0

  constructor(private readonly maxBytes: number) {}

  get areFull(): boolean {
    if (this.bytes < this.maxBytes && this.unmeasured < MEASURE_EVERY) return false
    this.bytes = this.unmeasured = 0
    for (const node of this.nodes) {
      const bytes = node.stopped ? 0 : node.usage.outboxBytes
      if (bytes === 0) this.nodes.delete(node)
      this.bytes += bytes
    }
    return this.bytes >= this.maxBytes
  }

  added(node: Running & Measured, bytes: number): void {
    this.nodes.add(node)
    this.bytes += bytes
    this.unmeasured++
  }
}
