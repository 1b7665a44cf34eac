/**
 * Serves one folder of `pages` and a relay, on one port of loopback. PORT chooses it. The editor's relay has a database,
 * whose file DATABASE chooses.
 */
import { once } from "node:events"
import { readdirSync, readFileSync } from "node:fs"
import { createServer } from "node:http"
import { extname, join } from "node:path"
import { openDatabase } from "@floodmesh/database"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Effect } from "effect"

const TYPES = { ".html": "text/html", ".js": "text/javascript" }

/** The page as it is, and the client's own files under /floodmesh/, where the page's import map points. */
const unbundled = (root) => {
  const client = join(import.meta.dirname, "node_modules/@floodmesh/client/dist/browser")
  const files = readdirSync(client).map((file) => [`/floodmesh/${file}`, readFileSync(join(client, file))])
  return [["/index.html", readFileSync(join(root, "index.html"))], ...files]
}

const bundled = async (root) => {
  const [{ build }, { default: solid }] = await Promise.all([import("vite"), import("vite-plugin-solid")])
  const { output } = await build({ root, logLevel: "error", plugins: [solid()], build: { write: false } })
  return output.map(({ fileName, code, source }) => [`/${fileName}`, code ?? source])
}

export const serve = async (name) => {
  const root = join(import.meta.dirname, "pages", name)
  const files = new Map(name === "html" ? unbundled(root) : await bundled(root))
  const server = createServer(({ url }, response) => {
    const path = url.split("?")[0].replace(/^\/$/, "/index.html")
    response.writeHead(files.has(path) ? 200 : 404, { "content-type": TYPES[extname(path)] ?? "text/plain" })
    response.end(files.get(path))
  })
  await once(server.listen(Number(process.env.PORT ?? 0), "127.0.0.1"), "listening")
  await Effect.gen(function* () {
    const file = process.env.DATABASE ?? join(import.meta.dirname, "dist/editor.db")
    const database = name === "editor" ? yield* openDatabase(file) : undefined
    yield* WebSocketRelay.make({ server, database })
    console.log(`Open http://127.0.0.1:${server.address().port}/ in two tabs. Ctrl-C stops it.`)
    if (database) console.log(`The text is stored in ${file}.`)
    yield* Effect.never
  }).pipe(Effect.scoped, Effect.runPromise)
}
