// A plain client with a storage in files, for a test that forks it. It makes the calls that it is sent, and reports
// their results, each change that `read()` gives, and what `entries` shows.
import { readdir, readFile, rename, rm, writeFile } from "node:fs/promises"
import { join as path } from "node:path"
import { join } from "@floodmesh/client"

const { urls, folder, after } = JSON.parse(process.argv[2])
const fileOf = (key) => path(folder, `${encodeURIComponent(key)}.value`)
const storage = {
  get: (key) => readFile(fileOf(key)).catch(() => undefined),
  set: (key, value) => writeFile(`${fileOf(key)}.new`, value).then(() => rename(`${fileOf(key)}.new`, fileOf(key))),
  delete: (key) => rm(fileOf(key), { force: true }),
  keys: async () =>
    (await readdir(folder)).flatMap((name) => (name.endsWith(".value") ? decodeURIComponent(name.slice(0, -6)) : []))
}

const chat = join(urls, { storage }).journal("chat", { latest: 10_000 })
const brief = ({ id, position, time, state, mine, data }) => ({ id, position, time, state, mine, call: data?.call })

const calls = {
  append: (id, value) => chat.append(value, { id }),
  edit: chat.edit,
  remove: chat.remove
}
process.on("disconnect", () => process.exit())
process.on("message", ({ call, action, id, padding }) =>
  calls[action](id, { call, padding }).then(
    (entry) => process.send({ answer: { call, entry: entry && brief(entry) } }),
    (error) => process.send({ answer: { call, error: `${error.code}: ${error.message}` } })
  )
)

// Each list is sent as the places in which it differs from the one before.
let previous = []
chat.entries.subscribe((entries) => {
  const places = entries.flatMap((entry, i) => (entry === previous[i] ? [] : [[i, brief(entry)]]))
  previous = entries
  process.send({ list: { length: entries.length, places } })
})
chat.status.subscribe((status) => process.send({ status }))
for await (const { _tag, entry, cursor } of chat.read({ after })) {
  process.send({ change: { _tag, entry: entry && brief(entry), cursor } })
}
