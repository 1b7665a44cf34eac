/** A Postgres of the benchmark's own, on loopback. It has the default settings, under which every commit is synced. */
import { execFileSync, spawn } from "node:child_process"
import { once } from "node:events"
import { chownSync, existsSync, readdirSync } from "node:fs"
import { type AddressInfo, createServer } from "node:net"
import { join } from "node:path"

/** Debian keeps the programs off the `PATH`, in a folder for each version. */
const DEBIAN = "/usr/lib/postgresql"

const program = (name: string): string =>
  (existsSync(DEBIAN) ? readdirSync(DEBIAN) : [])
    .sort((a, b) => Number(b) - Number(a))
    .map((version) => join(DEBIAN, version, "bin", name))
    .find(existsSync) ?? name

const idOfNobody = (flag: string): number => Number(execFileSync("id", [flag, "nobody"]))

const freePort = async (): Promise<number> => {
  const server = createServer().listen(0, "127.0.0.1")
  await once(server, "listening")
  // Only a server on a pipe has a string for its address.
  const { port } = server.address() as AddressInfo
  await once(server.close(), "close")
  return port
}

/** Makes a cluster in the folder, runs it until the process exits, and gives the URL of an empty database. */
export const startPostgres = async (folder: string): Promise<string> => {
  // Postgres refuses to run as root.
  const owner = process.getuid?.() === 0 ? { uid: idOfNobody("-u"), gid: idOfNobody("-g") } : undefined
  if (owner) chownSync(folder, owner.uid, owner.gid)
  const options = { ...owner, cwd: folder, env: { PATH: process.env.PATH, LC_ALL: "C" } }
  const data = ["-D", join(folder, "data")]
  execFileSync(program("initdb"), [...data, "-U", "postgres", "-A", "trust", "-E", "UTF8"], options)
  const port = await freePort()
  const args = [...data, "-h", "127.0.0.1", "-p", `${port}`, "-c", "unix_socket_directories="]
  const server = spawn(program("postgres"), args, { ...options, stdio: ["ignore", "ignore", "pipe"] })
  // It has to be stopped before its folder is removed.
  process.prependListener("exit", () => server.kill("SIGQUIT"))
  let log = ""
  await new Promise<void>((resolve, reject) => {
    server.stderr.on("data", (text) => {
      log = (log + text).slice(-10_000)
      if (log.includes("ready to accept connections")) resolve()
    })
    server.once("error", reject).once("close", () => reject(new Error(`Postgres ended: ${log}`)))
  })
  return `postgres://postgres@127.0.0.1:${port}/postgres`
}
