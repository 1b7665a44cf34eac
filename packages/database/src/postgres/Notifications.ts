/** Tells other relays of a change with NOTIFY. It only saves them the wait for their next look at the tables. */
import { randomBytes } from "node:crypto"
import type { JournalKey } from "@floodmesh/core/database"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { Pool } from "../Pool.js"
import { integer } from "../Sql.js"
import type { Hints } from "../SqlDatabase.js"
import type { Server } from "./Server.js"

/** How often to check that the listening connection is alive, or to try to make it again. */
const CHECK_MILLIS = 2000

const NOTIFY = "select pg_notify('floodmesh', convert_from(i.payload, 'UTF8')) from $input"
const PAYLOAD = /^([0-9a-f]+) ([0-9a-f]*) ([0-9a-f]*)( document)?$/

const toHex = (text: string): string => Buffer.from(text).toString("hex")
const fromHex = (hex: string): string => Buffer.from(hex, "hex").toString()

/** Listens until the function that it gives is called. */
const listen = ({ name, connect }: Server, onNotify: (payload: string) => void): (() => Promise<void>) => {
  const connection = connect(onNotify)
  const pool = new Pool(name, [connection])
  let timer: NodeJS.Timeout | undefined
  let isStopped = false
  let listeningProcess: number | undefined
  const check = async (): Promise<void> => {
    const isDirect = await pool
      .borrow(async (run) => {
        const [rows] = await run([{ sql: "select pg_backend_pid()" }])
        const process = integer(rows?.[0]?.[0])
        // Behind a pooler, LISTEN would stay on a connection that goes on to serve other programs.
        if (process !== connection.processId()) return false
        if (process !== listeningProcess) await run([{ sql: "listen floodmesh" }])
        listeningProcess = process
        return true
      })
      .catch(() => {
        listeningProcess = undefined
        return true
      })
    if (!isDirect) await pool.close()
    else if (!isStopped) timer = setTimeout(check, CHECK_MILLIS)
  }
  void check()
  return async () => {
    isStopped = true
    clearTimeout(timer)
    await connection.reset()
    await pool.close()
  }
}

/** The listening connection is made at the first `watch`, and lasts until the scope closes. */
export const notifications = Effect.fnUntraced(function* (server: Server): Effect.fn.Return<Hints, never, Scope.Scope> {
  const self = randomBytes(8).toString("hex")
  const watchers = new Set<{ readonly listener: (journal: JournalKey) => void }>()
  let stop: (() => Promise<void>) | undefined
  const onNotify = (payload: string): void => {
    const [, sender, room = "", name = "", document] = PAYLOAD.exec(payload) ?? []
    if (sender === undefined || sender === self) return
    const journal: JournalKey = { room: fromHex(room), name: fromHex(name), ...(document && { isDocument: true }) }
    // Outside the driver's own call, so that a listener that throws cannot upset the connection.
    for (const { listener } of watchers) queueMicrotask(() => listener(journal))
  }
  yield* Effect.addFinalizer(() =>
    Effect.promise(() => {
      stop ??= async () => {}
      return stop()
    })
  )
  return {
    announce: (journals) => {
      const rows = journals.map(({ room, name, isDocument }) => [
        `${self} ${toHex(room)} ${toHex(name)}${isDocument ? " document" : ""}`
      ])
      return [{ sql: NOTIFY, input: { columns: { payload: "bytes" }, rows } }]
    },
    watch: (listener) =>
      Effect.asVoid(
        Effect.acquireRelease(
          Effect.sync(() => {
            const watcher = { listener }
            watchers.add(watcher)
            stop ??= listen(server, onNotify)
            return watcher
          }),
          (watcher) => Effect.sync(() => watchers.delete(watcher))
        )
      )
  }
})
