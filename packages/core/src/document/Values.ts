/**
 * The public types of a stored document, as a library such as the Yjs provider sees it. They use no Effect types, so
 * that the library need not depend on Effect.
 */

/** Whether the updates read from a stored document are up to date, and if not, why not. */
export interface DocumentStatus {
  /**
   * How far reading has got. Only `current` means that every stored update has been read. The state stays `failed`
   * until something changes in the relay or the room, for example when the relay is restarted with a database.
   */
  readonly state: "loading" | "current" | "offline" | "failed"
  /** Why the document is offline or has failed. */
  readonly reason?: string | undefined
  /** If the state is `failed`, the `code` of the `JournalError` that caused it. */
  readonly code?: string | undefined
  /** True if no update has been read. If the state is also `current`, nothing has ever been stored in the document. */
  readonly isEmpty: boolean
}

/** The callbacks that a library passes when it opens a stored document. If one throws, the error is logged. */
export interface DocumentHandlers {
  /**
   * Called with each stored update and snapshot in order, including this member's own. It must return `false` if the
   * data is not usable.
   */
  readonly update: (data: Uint8Array) => boolean
  /**
   * Wraps the delivery of one page of updates, so that the library can apply them as a single change. It must call
   * `read`, which calls the `update` handler for each update in the page.
   */
  readonly page?: ((read: () => void) => void) | undefined
  /**
   * Called when the document starts to be read again from scratch, for example after the database was restored from a
   * backup. Updates that were read before this call may no longer be stored.
   */
  readonly restart: () => void
  /** Called after each page of updates, and when the status may have changed. */
  readonly status: (status: DocumentStatus) => void
  /** Must return a single update that combines all the data that the `update` handler has accepted. */
  readonly snapshot: () => Uint8Array
  /**
   * Called with an unsent update that another tab or an earlier page load saved with `StoredDocument.keep`. Call
   * `forget` to delete the saved copy. It works like the function that `keep` returns.
   */
  readonly draft: (data: Uint8Array, forget: (isReplaced?: boolean) => void) => void
}

/**
 * A list of updates that the room's relays keep, for a library whose updates can be applied in any order and more than
 * once. From time to time a writer's snapshot takes the place of the updates before it.
 */
export interface StoredDocument {
  /**
   * Sends an update of up to 256 MiB to a relay, and keeps waiting if the connection is down. It resolves once this
   * member has read the document as far as the position that the relay gave the update. That alone does not prove that
   * the update is stored, because restoring the database from a backup can lose it. Treat the update as stored only if
   * the `update` handler has been called with it.
   */
  readonly append: (data: Uint8Array) => Promise<void>
  /** Like `append`, but stores the update only if the document is empty. The update must fit in one journal entry. */
  readonly create: (data: Uint8Array) => Promise<void>
  /**
   * Saves an update locally, if the room has the `storage` option. Returns a function that deletes the saved copy. Pass
   * `true` to that function if you are deleting the copy because the most recently saved update replaces it. The copy
   * is then kept if the storage failed to save that replacement.
   */
  readonly keep: (data: Uint8Array) => (isReplaced?: boolean) => void
  /** Resolves once no snapshot is being written by this member, or after 5 seconds. */
  readonly settled: () => Promise<void>
  /**
   * Starts or stops reading from and writing to the relays. A newly opened document is disconnected. `keep` works
   * whether or not the document is connected.
   */
  readonly setConnected: (isConnected: boolean) => void
  /** Closes the document and ends any of its calls that are unfinished. No handler is called again. */
  readonly close: () => void
}
