import { once } from "node:events"
import { createServer } from "node:http"
import type { AddressInfo } from "node:net"
import Sqlite from "libsql"
import postgres from "postgres"
import { Server } from "socket.io"
import { io } from "socket.io-client"
import { type Contender, isPostgres } from "./Contender.js"

const ROOM = "lobby"
/** The index by which a chat would find a room's latest messages. */
const INDEX = "create index history on messages (room, id)"
const COUNT = "select count(*) from messages"

/** Commits one message in a transaction of its own, and gives its number. */
type Insert = (text: string) => number | Promise<number>

/** The library and the pragmas are those of `@floodmesh/database`. The library is synchronous, and is used as it comes. */
const openSqlite = (file: string): Insert => {
  const db = new Sqlite(file)
  db.exec("pragma journal_mode = wal; pragma synchronous = full; pragma fullfsync = on")
  db.exec("pragma journal_size_limit = 16777216; pragma cache_size = -16384")
  db.exec(`create table messages (id integer primary key, room text, time integer, body text); ${INDEX}`)
  const insert = db.prepare("insert into messages (room, time, body) values (?, ?, ?)")
  return (text) => Number(insert.run([ROOM, Date.now(), text]).lastInsertRowid)
}

/** The library prepares the statement. With a connection for each writer, Postgres can share a sync among their commits. */
const openPostgres = async (url: string): Promise<Insert> => {
  const sql = postgres(url, { max: 50 })
  await sql`create table messages (id bigserial primary key, room text, time bigint, body text)`
  await sql.unsafe(INDEX)
  return async (text) => {
    const [row] =
      await sql`insert into messages (room, time, body) values (${ROOM}, ${Date.now()}, ${text}) returning id`
    return Number(row?.id)
  }
}

/** WebSocket only. Messages are text, since Socket.IO sends bytes as a second frame. Nobody reads, so it broadcasts nothing. */
export const socketIo: Contender = {
  serve: async (location) => {
    const insert = isPostgres(location) ? await openPostgres(location) : openSqlite(location)
    const server = createServer()
    new Server(server, { transports: ["websocket"], serveClient: false }).on("connection", (socket) => {
      socket.on("append", async (text: string, acknowledge: (id: number) => void) => acknowledge(await insert(text)))
    })
    await once(server.listen(0, "127.0.0.1"), "listening")
    // Only a server on a pipe has a string for its address.
    return `ws://127.0.0.1:${(server.address() as AddressInfo).port}`
  },
  join: async (url) => {
    const socket = io(url, { transports: ["websocket"], forceNew: true })
    await new Promise<void>((resolve, reject) => socket.once("connect", resolve).once("connect_error", reject))
    return (text) => socket.emitWithAck("append", text)
  },
  count: async (location) => {
    if (!isPostgres(location)) return Number(new Sqlite(location).prepare(COUNT).raw().all().flat()[0])
    const sql = postgres(location, { max: 1 })
    const [row] = await sql.unsafe(COUNT)
    await sql.end()
    return Number(row?.count)
  }
}
