/** One SQLite connection, as the main thread sees it. All of SQLite's work is done in a worker thread. */
import { createRequire } from "node:module"
import { Worker } from "node:worker_threads"
import { DatabaseError } from "@floodmesh/core/database"
import type { Connection } from "../Pool.js"
import type { Run } from "../Sql.js"
import { makeEraser } from "./Eraser.js"
import { toScript } from "./Steps.js"
import { type Reply, type Request, serve, type WorkerSettings } from "./Worker.js"

/** How long to wait for a thread to close its file. One that is stuck on a dead disk cannot be stopped. */
const CLOSE_MILLIS = 10_000

/**
 * The program of a thread. A bundler that keeps the names of functions wraps each in a call of a helper, which the thread
 * does not have. What it has done to `sample` shows what that helper is called.
 */
const source = (): string => {
  const sample = (): unknown => {
    const inner = (): void => {}
    return [inner, inner]
  }
  const helper = /([\w$]+)\(\(\) ?=>/.exec(String(sample))?.[1]
  return `${helper === undefined ? "" : `const ${helper} = (value) => value;`}(${serve})(${makeEraser})`
}

/** Finds libsql from this file, or, if this file has been bundled into a program, from the package that it came from. */
const findDriver = (): string => {
  const here = createRequire(import.meta.url)
  for (const from of [() => here, () => createRequire(here.resolve("@floodmesh/database"))]) {
    try {
      return from().resolve("libsql")
    } catch {}
  }
  throw new DatabaseError({ message: 'SQLite needs the package "libsql", which was not found. Install it.' })
}

/** What SQLite said when it failed. It is the cause of the `DatabaseError`. */
export class SqliteFailure extends Error {
  constructor(
    message: string,
    readonly code: string
  ) {
    super(message)
  }
}

/** A running thread. The pool sends it one request at a time, and one more to reset it. */
class Thread {
  hasEnded = false
  private readonly worker: Worker
  private readonly waiting: Array<(reply: Reply) => void> = []

  constructor(workerData: WorkerSettings) {
    this.worker = new Worker(source(), { eval: true, workerData, execArgv: [] })
    this.worker.on("message", (reply: Reply) => this.waiting.shift()?.(reply))
    this.worker.on("error", (error) => this.end(error.message))
    this.worker.on("exit", () => this.end("its thread has stopped"))
  }

  ask(request: Exclude<Request, "erased">): Promise<Reply> {
    if (this.hasEnded) return Promise.resolve({ message: "its thread has stopped", code: "" })
    this.worker.postMessage(request)
    return new Promise((resolve) => this.waiting.push(resolve))
  }

  erased(): void {
    this.worker.postMessage("erased")
  }

  /** libsql closes the file only when its statements have been freed, which stopping the thread brings about. */
  close(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => resolve(this.worker.unref()), CLOSE_MILLIS)
      void this.ask("close")
        .then(() => this.worker.terminate())
        .then(() => resolve(clearTimeout(timer)))
    })
  }

  private end(message: string): void {
    this.hasEnded = true
    for (const resolve of this.waiting.splice(0)) resolve({ message, code: "" })
  }
}

export interface SqliteConnection extends Connection {
  /** Says that the files now hold bytes that must be erased. */
  readonly erased: () => void
}

export const connect = (name: string, uri: string, writes: boolean): SqliteConnection => {
  const driver = findDriver()
  let thread: Thread | undefined
  const lend = (): Run => {
    let lent: Thread | undefined
    return async (statements) => {
      if (lent === undefined) {
        if (thread === undefined || thread.hasEnded) thread = new Thread({ driver, uri, writes })
        lent = thread
      }
      const reply = await lent.ask(toScript(statements))
      if ("rows" in reply) return reply.rows
      const cause = new SqliteFailure(reply.message, reply.code)
      throw new DatabaseError({ message: `The database ${name} failed: ${reply.message}`, cause })
    }
  }
  return {
    lend,
    reset: async () => void (await thread?.ask("reset")),
    erased: () => thread?.erased(),
    close: async () => thread?.close()
  }
}
