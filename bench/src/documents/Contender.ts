import type * as Y from "yjs"

/** A client that has one document open, on a socket of its own. */
export interface Client {
  /** Whether its provider has no unsynced changes, which is when an app shows "saved". */
  readonly isSaved: () => boolean
  /** Calls the listener whenever `isSaved` may have changed, until the function that it gives is called. */
  readonly watch: (listener: () => void) => () => void
  /** Resolves once `isSaved` is true, as soon as the provider can make it so. */
  readonly flush: () => Promise<void>
  readonly close: () => Promise<void>
}

/** A server that keeps Yjs documents in a SQLite file, and its clients. */
export interface Contender {
  /** Starts the server on loopback, and gives its URL. */
  readonly serve: (file: string) => Promise<string>
  /** Connects, and resolves once the provider says that it is synced. */
  readonly open: (url: string, name: string, doc: Y.Doc) => Promise<Client>
}
