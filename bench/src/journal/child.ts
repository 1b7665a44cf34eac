/** `node bench/dist/journal/child.js CONTENDER [full|tiny]`: the clients' process, which starts the servers'. */
import { join } from "node:path"
import { choose, report } from "../harness/Child.js"
import { fsyncMillis, makeFolder, rerunOnSlowDisk } from "../harness/Disk.js"
import { measureAppends } from "./Appends.js"
import { CONTENDERS } from "./Part.js"
import { startPostgres } from "./Postgres.js"
import { SIZES } from "./Sizes.js"

// Without a handler, a signal would end the process and leave its databases behind.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1))

const [name = "", size = "full"] = process.argv.slice(2)
const sizes = choose(SIZES, size)
const contender = await choose(CONTENDERS, name)()
const [, plainName, delay] = /^(.*)-(\d+)ms$/.exec(name) ?? []
if (plainName !== undefined) process.exit(rerunOnSlowDisk(Number(delay), [plainName, size]))

const newLocation = async (): Promise<string> =>
  name.endsWith("-postgres") ? startPostgres(makeFolder()) : join(makeFolder(), "chat.db")

if (name.startsWith("lengths")) {
  await report(await (await import("./Lengths.js")).measureLengths(newLocation, sizes))
} else {
  const fsync = fsyncMillis(makeFolder())
  await report({ ...(await measureAppends(name, contender, await newLocation(), sizes)), "fsync ms": fsync })
}
