/** One limit on the operator's messages that wait for slow links, over all of a relay's rooms. */
import type { Measured, Running } from "../node/Node.js"

/** The outboxes are measured at least once in this many messages, so that closed rooms are not kept in memory. */
const MEASURE_EVERY = 256

export class Outboxes {
  /** The nodes that may have something in their outbox. */
  private readonly nodes = new Set<Running & Measured>()
  /** What their outboxes held when they were last measured, and all that has been added since. */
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
