const PAYLOAD_BYTES = 256
const PATIENCE_MILLIS = 60_000

/**
 * Checks that each message reaches every node but its origin exactly once, and throws if not. Messages go in waves,
 * each complete before the next, so it needs no memory of earlier ones.
 */
export class Tally {
  deliveries = 0
  private first = 0
  private count = 0
  private owed = 0
  private seen = new Uint8Array()
  private complete = (): void => {}

  constructor(readonly nodes: number) {}

  /** Makes a payload for each entry of `origins`, has `send` publish them, and waits for all their deliveries. */
  async wave(
    origins: ReadonlyArray<number>,
    send: (payloads: ReadonlyArray<Uint8Array>) => Promise<unknown>
  ): Promise<void> {
    this.first += this.count
    this.count = origins.length
    this.owed = this.count * (this.nodes - 1)
    this.seen = new Uint8Array(this.count * this.nodes)
    const payloads = origins.map((origin, i) => {
      this.seen[i * this.nodes + origin] = 1
      const payload = Buffer.alloc(PAYLOAD_BYTES, this.first + i)
      payload.writeUInt32BE(this.first + i)
      return payload
    })
    const arrived = new Promise<void>((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error(`${this.owed} deliveries never came.`)), PATIENCE_MILLIS)
      this.complete = () => resolve(clearTimeout(timer))
    })
    await Promise.all([send(payloads), arrived])
  }

  /** Records a delivery, and gives the message's place in its wave. */
  take(node: number, data: Uint8Array): number {
    const id = ((data[0] ?? 0) << 24) | ((data[1] ?? 0) << 16) | ((data[2] ?? 0) << 8) | (data[3] ?? 0)
    const slot = (id - this.first) * this.nodes + node
    if (data.length !== PAYLOAD_BYTES || data[PAYLOAD_BYTES - 1] !== id % 256) fail(`Message ${id} is damaged.`)
    if (this.seen[slot] !== 0) fail(`Node ${node} got message ${id} twice, or from itself.`)
    this.seen[slot] = 1
    this.deliveries++
    if (--this.owed === 0) this.complete()
    return id - this.first
  }
}

/** Throws outside the caller's stack, since a contender may swallow what its listener throws. */
const fail = (message: string): void =>
  queueMicrotask(() => {
    throw new Error(message)
  })
