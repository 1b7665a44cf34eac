import type { Page } from "playwright-core"

/** The keys in all the page's IndexedDB databases. Reading them waits for the writes that the page has already begun. */
export const storedKeys = (page: Page) =>
  page.evaluate(async () => {
    const done = <A>(request: IDBRequest<A>) =>
      new Promise<A>((resolve, reject) => {
        request.onsuccess = () => resolve(request.result)
        request.onerror = () => reject(request.error)
      })
    const keys: Array<string> = []
    for (const { name } of await indexedDB.databases()) {
      const database = await done(indexedDB.open(name))
      for (const store of database.objectStoreNames) {
        keys.push(...(await done(database.transaction(store).objectStore(store).getAllKeys())).map(String))
      }
      database.close()
    }
    return keys
  })
