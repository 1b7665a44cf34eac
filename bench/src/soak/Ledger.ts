/** Who is owed which messages, and what they got. It keeps counters and no messages, so it hardly shows in the heap. */
const PAYLOAD_BYTES = 256
/** A packet's age leaves out its time in transit, so a newcomer may get older ones. A link times out after this long. */
const TRANSIT_MILLIS = 7500
const SHOWN_FAULTS = 20

/** One run's progress through the messages of another. */
interface Cursor {
  /** The first message that it is owed. */
  readonly first: number
  /** The next in the ordered subscription, once that has delivered one. */
  ordered: number | undefined
  /** The plain subscription has delivered all below `plain`, and those in `ahead`. */
  plain: number
  readonly ahead: Set<number>
}

/** One life of a node, from a start to its stop. */
export interface Run {
  readonly number: number
  readonly startedAt: number
  readonly cursors: Map<number, Cursor>
}

interface Delivery {
  readonly cursor: Cursor
  readonly index: number
  readonly sentAt: number
  readonly linked: boolean
  readonly name: string
}

const cursorAt = (first: number): Cursor => ({ first, ordered: undefined, plain: first, ahead: new Set() })

export class Ledger {
  delivered = 0
  /** Deliveries that overtook an earlier message in the plain subscription, which shows that repair had work. */
  overtaking = 0
  slowestMillis = 0
  /** How long before a node's start a message was published that it still got. */
  earliestMillis = 0
  gaps = 0
  faults = 0
  /** How many messages each run has published, by its number. */
  readonly published: Array<number> = []
  private readonly running = new Set<Run>()

  fault(text: string): void {
    if (++this.faults <= SHOWN_FAULTS) console.error(text)
  }

  start(): Run {
    const cursors = new Map(this.published.map((count, origin) => [origin, cursorAt(count)]))
    const run = { number: this.published.push(0) - 1, startedAt: performance.now(), cursors }
    this.running.add(run)
    return run
  }

  stop(run: Run): void {
    this.running.delete(run)
  }

  /** A message counts as published once it leaves the outbox. With no link that time is not known, and is not judged. */
  nextPayload({ number }: Run, linked: boolean): Uint8Array {
    const index = this.published[number] ?? 0
    this.published[number] = index + 1
    return Buffer.from(`${number} ${index} ${performance.now()} ${Number(linked)}`.padEnd(PAYLOAD_BYTES))
  }

  takeOrdered(run: Run, data: Uint8Array): void {
    const { cursor, index, sentAt, linked, name } = this.read(run, data)
    const early = linked ? run.startedAt - sentAt : 0
    const due = cursor.ordered ?? Math.min(index, cursor.first)
    if (index !== due) this.fault(`${name} came when ${due} was due.`)
    if (early > TRANSIT_MILLIS) this.fault(`${name} is from before its start.`)
    cursor.ordered = index + 1
    this.delivered++
    this.earliestMillis = Math.max(this.earliestMillis, early)
    this.slowestMillis = Math.max(this.slowestMillis, performance.now() - sentAt)
  }

  takePlain(run: Run, data: Uint8Array): void {
    const { cursor, index, name } = this.read(run, data)
    if (cursor.ahead.has(index) || (index >= cursor.first && index < cursor.plain)) this.fault(`${name} came twice.`)
    else cursor.ahead.add(index)
    if (index > cursor.plain) this.overtaking++
    while (cursor.ahead.delete(cursor.plain)) cursor.plain++
  }

  /** Gives a test of whether all that was published until now has arrived: from and at `only`, or else everywhere. */
  debts(only?: Run): () => boolean {
    const counts = [...this.published]
    const paid = (run: Run, origin: number, count: number): boolean => {
      if (origin === run.number || (only !== undefined && run !== only && origin !== only.number)) return true
      const { first, ordered = first, plain } = run.cursors.get(origin) ?? cursorAt(0)
      return Math.max(first, ordered) >= count && plain >= count
    }
    return () => [...this.running].every((run) => counts.every((count, origin) => paid(run, origin, count)))
  }

  private read(run: Run, data: Uint8Array): Delivery {
    const [origin = 0, index = 0, sentAt = 0, linked] = Buffer.from(data).toString().split(" ", 4).map(Number)
    const cursor = run.cursors.get(origin) ?? cursorAt(0)
    run.cursors.set(origin, cursor)
    return {
      cursor,
      index,
      sentAt,
      linked: linked === 1,
      name: `At run ${run.number}, message ${index} of run ${origin}`
    }
  }
}
