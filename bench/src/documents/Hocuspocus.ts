import Sqlite from "libsql"
import type { Contender } from "./Contender.js"

/**
 * Hocuspocus with its database extension, which keeps each document as one row. Its SQLite extension does the same, but
 * with a library that needs a compiler. Here the library and the pragmas are those of `@floodmesh/database`.
 */
export const hocuspocus = (options: { readonly debounce?: number }): Contender => ({
  // Each side loads only its own code, so that the server's memory holds no client.
  serve: async (file) => {
    const { Server } = await import("@hocuspocus/server")
    const { Database } = await import("@hocuspocus/extension-database")
    const db = new Sqlite(file)
    db.exec("pragma journal_mode = wal; pragma synchronous = full; pragma fullfsync = on")
    db.exec("pragma journal_size_limit = 16777216; pragma cache_size = -16384")
    db.exec("create table if not exists documents (name text primary key, data blob)")
    const select = db.prepare("select data from documents where name = ?").raw()
    const upsert = db.prepare("insert into documents values (?, ?) on conflict do update set data = excluded.data")
    const database = new Database({
      fetch: async ({ documentName }) => {
        // The library does not know the types of columns.
        const [data] = select.all([documentName]).flat() as Array<ArrayBuffer>
        return data === undefined ? null : new Uint8Array(data)
      },
      store: async ({ documentName, state }) => void upsert.run([documentName, state])
    })
    const server = new Server({ ...options, address: "127.0.0.1", port: 0, quiet: true, extensions: [database] })
    await server.listen()
    return server.webSocketURL
  },
  open: async (url, name, document) => {
    const { HocuspocusProvider, HocuspocusProviderWebsocket } = await import("@hocuspocus/provider")
    const { WebSocket } = await import("ws")
    const websocketProvider = new HocuspocusProviderWebsocket({ url, WebSocketPolyfill: WebSocket })
    const provider = new HocuspocusProvider({ websocketProvider, name, document })
    provider.attach()
    await new Promise((resolve) => provider.on("synced", resolve))
    return {
      isSaved: () => !provider.hasUnsyncedChanges,
      watch: (listener) => {
        provider.on("unsyncedChanges", listener)
        return () => provider.off("unsyncedChanges", listener)
      },
      flush: () =>
        new Promise((resolve) => {
          const check = (): void => {
            if (provider.hasUnsyncedChanges) return
            provider.off("unsyncedChanges", check)
            resolve()
          }
          provider.on("unsyncedChanges", check)
          check()
        }),
      close: async () => {
        provider.destroy()
        provider.awareness?.destroy()
        websocketProvider.destroy()
      }
    }
  }
})
