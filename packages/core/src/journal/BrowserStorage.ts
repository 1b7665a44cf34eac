/** Implements the `storage` option on IndexedDB, so that pending journal entries survive a page reload. */
import { invalid } from "../base/Errors.js"
import { Lru } from "../base/Lru.js"
import type { JournalStorage } from "../node/Options.js"

/** The schema version of the IndexedDB database. It has one object store, with string keys and byte values. */
const VERSION = 1
const STORE = "values"

/**
 * Caches the objects that `browserStorage` returns, by name. Rooms that are given the same object share one connection
 * to IndexedDB, and use the same signing key.
 */
const storages = /* @__PURE__ */ new Lru<string, JournalStorage>(16)

/**
 * Keeps pending journal entries in the IndexedDB database `floodmesh:NAME`, which all tabs of the origin share. Nothing
 * is opened until it is first used, so it is safe to call in a server render.
 */
export const browserStorage = (name: string): JournalStorage => {
  if (typeof name !== "string" || name === "") throw invalid("name", 'text that is not empty, such as "my-app"')
  return storages.obtain(name, () => inIndexedDb(name))
}

const inIndexedDb = (name: string): JournalStorage => {
  let opened: Promise<IDBDatabase> | undefined
  const open = (): Promise<IDBDatabase> =>
    new Promise((resolve, reject) => {
      const request = indexedDB.open(`floodmesh:${name}`, VERSION)
      request.onupgradeneeded = () => request.result.createObjectStore(STORE)
      request.onerror = () => reject(request.error)
      request.onsuccess = () => {
        // Another tab wants to delete or upgrade the database, and is blocked until this connection closes.
        request.result.onversionchange = () => request.result.close()
        resolve(request.result)
      }
    })
  type Work<A> = (store: IDBObjectStore) => { readonly result: A }
  const once = async <A>(mode: IDBTransactionMode, work: Work<A>): Promise<A> => {
    opened ??= open()
    const transaction = (await opened).transaction(STORE, mode)
    const request = work(transaction.objectStore(STORE))
    // Commit explicitly. An automatic commit waits until the page has handled the request's success event, which never
    // happens if the page is closing.
    transaction.commit?.()
    return new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(request.result)
      transaction.onabort = () => reject(transaction.error)
    })
  }
  // A browser may close the IndexedDB connection at any time, as Safari does to a page in the background. So after a
  // failure, reopen the database and retry once.
  const run: typeof once = (mode, work) =>
    once(mode, work).catch(() => {
      opened?.then(
        (database) => database.close(),
        () => {}
      )
      opened = undefined
      return once(mode, work)
    })
  /**
   * The values of consecutive `set` calls, which are saved in one transaction. A page that is closing may not have time
   * to finish several transactions.
   */
  let batch: { readonly values: Map<string, Uint8Array>; readonly saved: Promise<unknown> } | undefined
  const newBatch = (values = new Map<string, Uint8Array>()): NonNullable<typeof batch> => {
    const close = (): void => {
      if (batch?.values === values) batch = undefined
    }
    const saved = run("readwrite", (store) => {
      close()
      for (const [key, value] of values) store.put(value, key)
      return { result: undefined }
    })
    return { values, saved: saved.finally(close) }
  }
  return {
    get: (key) => run("readonly", (store) => store.get(key)),
    set: (key, value) => {
      batch ??= newBatch()
      // Copy the bytes. Given a view, IndexedDB would store the whole underlying buffer, with whatever else is in it.
      batch.values.set(key, Uint8Array.from(value))
      return batch.saved
    },
    delete: (key) => {
      batch = undefined
      return run("readwrite", (store) => store.delete(key))
    },
    keys: async () => (await run("readonly", (store) => store.getAllKeys())).map(String)
  }
}
