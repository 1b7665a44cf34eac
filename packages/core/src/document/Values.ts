/**
 * The public types of a stored document, as a library such as the Yjs provider sees it. They use no Effect types, so that
 * the library need not depend on Effect.
 */

/** How far the updates that have been read can be relied on. */
export interface DocumentStatus {
  /** Only `current` means that every stored update has been read. `failed` lasts until the relay or the room changes. */
  readonly state: "loading" | "current" | "offline" | "failed"
  /** Why it is offline or has failed. */
  readonly reason?: string | undefined
  /** If it has failed, the `code` of a `JournalError` that says why. */
  readonly code?: string | undefined
  /** Whether nothing has been read. If the state is `current`, nothing has ever been stored. */
  readonly isEmpty: boolean
}

/** The callbacks that a library passes when it opens a stored document. If one throws, the error is logged. */
export interface DocumentHandlers {
  /** Gets each stored update and snapshot in order, own ones too. It returns `false` if the data is not usable. */
  readonly update: (data: Uint8Array) => boolean
  /** Must call `read`, which calls `update` for each update of one page. The library can then apply them as one change. */
  readonly page?: ((read: () => void) => void) | undefined
  /** What has been read may no longer be stored, as after a restore from a backup. Reading starts again. */
  readonly restart: () => void
  /** Called after each page of updates, and when the status may have changed. */
  readonly status: (status: DocumentStatus) => void
  /** Gives one update that holds everything that `update` has accepted. */
  readonly snapshot: () => Uint8Array
  /** Gets an update that an earlier run or another tab has given to `keep`. `forget` is like the result of `keep`. */
  readonly draft: (data: Uint8Array, forget: (isReplaced?: boolean) => void) => void
}

/**
 * A list of updates that the room's relays keep, for a library whose updates can be applied in any order and more than
 * once. From time to time a writer's snapshot takes the place of the updates before it.
 */
export interface StoredDocument {
  /**
   * Sends an update of up to 256 MiB, and waits through outages. It resolves once reading has passed the update's place.
   * The update counts as stored only if `update` has been called with it, which a restore from a backup can prevent.
   */
  readonly append: (data: Uint8Array) => Promise<void>
  /** Like `append`, but stores the update only if the document is empty. It must fit in one entry of a journal. */
  readonly create: (data: Uint8Array) => Promise<void>
  /**
   * Keeps an update in the room's `storage`, if it has one, until the returned function is called. Pass `true` to that
   * function if the update that was kept last takes this one's place. This one then stays if the storage refuses that one.
   */
  readonly keep: (data: Uint8Array) => (isReplaced?: boolean) => void
  /** Resolves once no snapshot is being written by this member, or after 5 seconds. */
  readonly settled: () => Promise<void>
  /** Starts or stops reading and writing. A document is not connected at first, and `keep` works either way. */
  readonly setConnected: (isConnected: boolean) => void
  /** Ends the calls that are under way. No handler is called again. */
  readonly close: () => void
}
