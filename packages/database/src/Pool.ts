/** Lends a few connections to callers in turn, and fails a caller whose database does not answer in time. */
import { DatabaseError } from "@floodmesh/core/database"
import type { Run } from "./Sql.js"

/** How long a call may take, its wait for a connection included. */
const PATIENCE_MILLIS = 10_000
const MAX_WAITING = 10_000

/** One connection. It connects when it is first used, and again after it has failed. */
export interface Connection {
  /** Gives one caller its way to run statements. That fails if the connection is lost, since its transaction is too. */
  readonly lend: () => Run
  /** Rolls back whatever a failed caller has left open. It resolves once the connection can be used again. */
  readonly reset: () => Promise<void>
  readonly close: () => Promise<void>
}

export class Pool {
  private readonly idle: Array<Connection>
  private readonly waiting = new Set<(connection: Connection) => void>()
  private readonly calls = new Set<Promise<unknown>>()
  private isClosed = false

  constructor(
    private readonly name: string,
    private readonly connections: ReadonlyArray<Connection>
  ) {
    this.idle = [...connections]
  }

  /** Lends a connection. With `eachTrip`, the time limit applies to each round trip and not to all of `work`. */
  borrow<A>(work: (run: Run) => Promise<A>, eachTrip = false): Promise<A> {
    if (this.isClosed) return Promise.reject(this.error("has been closed"))
    if (this.waiting.size >= MAX_WAITING) return Promise.reject(this.error("has too many calls waiting"))
    const call = new Promise<A>((resolve, reject) => {
      let held: Connection | undefined
      let isOver = false
      const fail = (error: unknown): void => {
        if (isOver) return
        isOver = true
        clearTimeout(timer)
        this.waiting.delete(start)
        const connection = held
        if (connection !== undefined) void connection.reset().then(() => this.release(connection))
        reject(error)
      }
      const limit = (): NodeJS.Timeout =>
        setTimeout(() => fail(this.error(`did not answer within ${PATIENCE_MILLIS / 1000} seconds`)), PATIENCE_MILLIS)
      const start = (connection: Connection): void => {
        held = connection
        const send = connection.lend()
        const run: Run = (statements) => {
          // By now the connection may be in the middle of another caller's transaction.
          if (isOver) return Promise.reject(this.error("answered too late"))
          if (!eachTrip) return send(statements)
          clearTimeout(timer)
          timer = limit()
          return send(statements).finally(() => clearTimeout(timer))
        }
        work(run).then((value) => {
          if (isOver) return
          isOver = true
          clearTimeout(timer)
          this.release(connection)
          resolve(value)
        }, fail)
      }
      let timer = limit()
      // The one that was used last, so that a quiet relay keeps few connections open.
      const connection = this.idle.pop()
      if (connection === undefined) this.waiting.add(start)
      else start(connection)
    })
    const forget = (): void => void this.calls.delete(call)
    this.calls.add(call)
    call.then(forget, forget)
    return call
  }

  /** Refuses new calls, lets those that have been made end, and closes the connections. */
  async close(): Promise<void> {
    this.isClosed = true
    await Promise.allSettled(this.calls)
    await Promise.all(this.connections.map((connection) => connection.close()))
  }

  private release(connection: Connection): void {
    const [next] = this.waiting
    if (next === undefined) return void this.idle.push(connection)
    this.waiting.delete(next)
    next(connection)
  }

  private error(what: string): DatabaseError {
    return new DatabaseError({ message: `The database ${this.name} ${what}.` })
  }
}
