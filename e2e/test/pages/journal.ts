/** A page that keeps a journal's pending entries in IndexedDB. Its query has the room's `url`, and maybe a `secret`. */
import { browserStorage, join } from "@floodmesh/client"

const query = new URLSearchParams(location.search)
const room = join(query.get("url"), { secret: query.get("secret") ?? undefined, storage: browserStorage("test") })
const chat = room.journal("chat")

const done = <A>(request: IDBRequest<A>) =>
  new Promise<A>((resolve, reject) => {
    request.onsuccess = () => resolve(request.result)
    request.onerror = () => reject(request.error)
  })

/** Every key and value of every IndexedDB database of the site, as text. Of a view, it takes the whole buffer. */
const dump = async () => {
  const texts: Array<string> = []
  for (const { name } of await indexedDB.databases()) {
    const database = await done(indexedDB.open(name))
    for (const storeName of database.objectStoreNames) {
      const store = database.transaction(storeName).objectStore(storeName)
      const [keys, values] = await Promise.all([done(store.getAllKeys()), done(store.getAll())])
      texts.push(...keys.map((key, i) => `${key} ${new TextDecoder("latin1").decode(values[i].buffer)}`))
    }
    database.close()
  }
  return texts
}

const shown = () => chat.entries.get().map(({ data, state, mine, position }) => ({ data, state, mine, position }))

Object.assign(window, { browserStorage, chat, dump, shown })
