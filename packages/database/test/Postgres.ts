/**
 * A real Postgres on a free loopback port, and PgBouncer in front of it. Neither runs as root, so under root they run as
 * the user `nobody`. Making a cluster takes about a second, so a group of tests shares one and each takes a fresh database.
 */
import { type ChildProcess, execFile, execFileSync, spawn } from "node:child_process"
import { once } from "node:events"
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs"
import { type AddressInfo, createServer } from "node:net"
import { tmpdir } from "node:os"
import { dirname, join } from "node:path"
import { promisify } from "node:util"
import postgres from "postgres"
import { beforeAll, vi } from "vitest"
import { describeNeeding, findProgram } from "../../../e2e/test/Needs.js"

const DEBIAN = "/usr/lib/postgresql"
const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => Number(b) - Number(a)) : []
const initdb = findProgram(
  ["initdb"],
  versions.map((version) => join(DEBIAN, version, "bin"))
)
const pgbouncer = findProgram(["pgbouncer"], ["/usr/sbin", "/usr/local/sbin"])

const idOfNobody = (flag: string) => Number(execFileSync("id", [flag, "nobody"]))
const owner = process.getuid?.() === 0 ? { uid: idOfNobody("-u"), gid: idOfNobody("-g") } : undefined

const freePort = async () => {
  const server = createServer().listen(0, "127.0.0.1")
  await once(server, "listening")
  const { port } = server.address() as AddressInfo
  await once(server.close(), "close")
  return port
}

const isRunning = (child: ChildProcess) => child.exitCode === null && child.signalCode === null

const launch = async (program: string, args: Array<string>, cwd: string, ready: string) => {
  const child = spawn(program, args, { ...owner, cwd, env: { LC_ALL: "C" }, stdio: ["ignore", "ignore", "pipe"] })
  let log = ""
  await new Promise((resolve, reject) => {
    child.stderr.on("data", (text) => {
      log = (log + text).slice(-10_000)
      if (log.includes(ready)) resolve(undefined)
    })
    child.once("error", reject).once("close", () => reject(new Error(`${program} ended: ${log}`)))
  })
  return child
}

const end = async (child: ChildProcess, signal: NodeJS.Signals) => {
  if (!isRunning(child)) return
  child.kill(signal)
  await once(child, "close")
}

/** Runs SQL as the user in the URL, and gives the rows. */
export const query = async (url: string, text: string) => {
  const sql = postgres(url, { max: 1, onnotice: () => {} })
  try {
    return [...(await sql.unsafe(text))]
  } finally {
    await sql.end()
  }
}

/** Makes a cluster and starts it. The caller must `destroy` it. */
export const startPostgres = async () => {
  if (initdb === undefined) throw new Error("initdb was not found.")
  const folder = mkdtempSync(join(tmpdir(), "floodmesh-postgres-"))
  if (owner) chownSync(folder, owner.uid, owner.gid)
  const data = join(folder, "data")
  const options = ["-D", data, "-U", "postgres", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync"]
  await promisify(execFile)(initdb, options, { ...owner, cwd: folder })
  const port = await freePort()
  // Killing a process loses nothing that it has written, so the tests need not wait for the disk.
  const settings = ["listen_addresses=127.0.0.1", `port=${port}`, "unix_socket_directories=", "fsync=off"]
  const args = ["-D", data, ...settings.flatMap((setting) => ["-c", setting])]
  const boot = () => launch(join(dirname(initdb), "postgres"), args, folder, "ready to accept connections")
  let server = await boot()
  const poolers: Array<ChildProcess> = []
  let databases = 0
  const urlOf = (name: string) => `postgres://postgres@127.0.0.1:${port}/${name}`

  /** Signals the server and each process that it has started. They have process groups of their own. */
  const signalAll = (signal: NodeJS.Signals) => {
    if (!isRunning(server)) return
    // Stopped first, so that it starts no more while they are listed.
    server.kill("SIGSTOP")
    const rows = execFileSync("ps", ["-A", "-o", "pid=,ppid="], { encoding: "utf8" }).trim().split("\n")
    for (const [pid, parent] of rows.map((row) => row.trim().split(/\s+/).map(Number))) {
      if (parent === server.pid) process.kill(pid, signal)
    }
    server.kill(signal)
  }

  const stop = async (signal: NodeJS.Signals = "SIGINT") => {
    signalAll("SIGCONT")
    await end(server, signal)
  }
  const start = async () => {
    // After a crash it refuses to start until the last of the old processes has gone.
    if (!isRunning(server)) server = await vi.waitFor(boot, { timeout: 30_000 })
  }

  return {
    port,
    /** Creates an empty database, and gives its URL. */
    freshUrl: async () => {
      const name = `test${++databases}`
      await query(urlOf("postgres"), `create database ${name}`)
      return urlOf(name)
    },
    /** Shuts it down cleanly, which ends every connection. */
    stop: () => stop(),
    /** Starts it again, on the same port and with the same data. */
    start,
    restart: () => stop().then(start),
    /** Kills all its processes at once. */
    crash: async () => {
      const closed = once(server, "close")
      signalAll("SIGKILL")
      await closed
    },
    /** Stops all its processes until `thaw`. Connections stay open, and nothing is answered. */
    freeze: () => signalAll("SIGSTOP"),
    thaw: () => signalAll("SIGCONT"),
    /** Starts PgBouncer in transaction mode. It gives a function that turns a database's URL into one through it. */
    pgBouncer: async () => {
      if (pgbouncer === undefined) throw new Error("pgbouncer was not found.")
      const front = await freePort()
      const file = join(folder, `pgbouncer-${front}.ini`)
      const lines = [
        ...["[databases]", `* = host=127.0.0.1 port=${port} user=postgres`, "[pgbouncer]", "listen_addr = 127.0.0.1"],
        ...[`listen_port = ${front}`, "unix_socket_dir =", "auth_type = any", "pool_mode = transaction"],
        // Few connections, taken in turn and wiped after each transaction, so that nothing can rely on a session.
        ...["default_pool_size = 3", "server_round_robin = 1", "server_reset_query_always = 1"],
        ...["server_idle_timeout = 2", "server_login_retry = 1"]
      ]
      writeFileSync(file, lines.join("\n"))
      poolers.push(await launch(pgbouncer, [file], folder, "process up"))
      return (url: string) => url.replace(`:${port}/`, `:${front}/`)
    },
    destroy: async () => {
      await Promise.all([stop("SIGQUIT"), ...poolers.map((pooler) => end(pooler, "SIGKILL"))])
      rmSync(folder, { recursive: true, force: true })
    }
  }
}

export type Postgres = Awaited<ReturnType<typeof startPostgres>>

/** `describe` for tests that share one server. Call `postgres()` inside a test or a hook to get it. */
export const describeWithPostgres = (title: string, tests: (postgres: () => Postgres) => void) =>
  describeNeeding(
    { name: "Postgres", path: initdb, remedy: "Install it (on Debian: apt-get install postgresql)." },
    title,
    () => {
      let server: Postgres
      beforeAll(async () => {
        server = await startPostgres()
        return server.destroy
      })
      tests(() => server)
    }
  )

/** Goes inside `describeWithPostgres`. `through(url)` gives the URL of the same database behind PgBouncer. */
export const describeWithPgBouncer = (
  title: string,
  postgres: () => Postgres,
  tests: (through: (url: string) => string) => void
) =>
  describeNeeding(
    { name: "PgBouncer", path: pgbouncer, remedy: "Install it (on Debian: apt-get install pgbouncer)." },
    title,
    () => {
      let through: (url: string) => string
      beforeAll(async () => {
        through = await postgres().pgBouncer()
      })
      tests((url) => through(url))
    }
  )
