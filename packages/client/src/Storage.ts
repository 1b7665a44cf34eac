import { browserStorage as onIndexedDb } from "@floodmesh/core"
import { coded } from "./Errors.js"
import type { JournalStorage } from "./Journal.js"

/**
 * A `storage` in the IndexedDB database `floodmesh:NAME`, which all tabs of a site share. In an app with logins, put the
 * user's id into the name.
 */
export const browserStorage: (name: string) => JournalStorage = coded(onIndexedDb)
