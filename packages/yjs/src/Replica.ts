/** The local document: its version, and the one way in for the updates of peers. */
import { toBase64 } from "lib0/buffer"
import { digest as sha256 } from "lib0/hash/sha256"
import * as Y from "yjs"
import { guarded, reading } from "./Faults.js"

/** The insertions and deletions in an update. */
export type Contents = ReturnType<typeof Y.decodeUpdate>

/** What a document contains. */
export interface Version {
  /** The state vector and the delete set. A deletion does not move the former. */
  readonly snapshot: Y.Snapshot
  readonly digest: string
}

export const digestOf = (snapshot: Y.Snapshot): string => toBase64(sha256(Y.encodeSnapshot(snapshot)).slice(0, 15))

/** Whether a document with the state vector `whole` has every insertion of one with `part`. */
export const hasInsertions = (whole: Y.Snapshot["sv"], part: Y.Snapshot["sv"]): boolean =>
  [...part].every(([client, clock]) => clock <= (whole.get(client) ?? 0))

/** Whether `whole` has every insertion and deletion of `part`. */
export const contains = (whole: Y.Snapshot, part: Y.Snapshot): boolean =>
  hasInsertions(whole.sv, part.sv) && Y.equalDeleteSets(Y.mergeDeleteSets([whole.ds, part.ds]), whole.ds)

const isRange = (clock: number, length: number): boolean => length > 0 && Number.isSafeInteger(clock + length)

/**
 * Throws for an update that Yjs would choke on half-way, and otherwise gives its contents. An empty struct is the
 * worst: Yjs takes it in, and then fails to finish that transaction and every later one.
 */
const check = (update: Uint8Array): Contents => {
  const { structs, ds } = Y.decodeUpdate(update)
  for (const struct of structs) {
    const { client, clock } = struct.id
    if (!Number.isSafeInteger(client) || !isRange(clock, struct.length)) throw new Error("a struct has no valid range")
    const references = struct instanceof Y.Item ? [struct.origin, struct.rightOrigin, struct.parent] : []
    if (references.some((id) => id instanceof Y.ID && id.client === client && id.clock >= clock)) {
      throw new Error("an item refers to a later one")
    }
  }
  for (const ranges of ds.clients.values()) {
    if (!ranges.every(({ clock, len }) => isRange(clock, len))) throw new Error("a deletion has no valid range")
  }
  return { structs, ds }
}

export class Replica {
  private cached: Version | undefined

  constructor(
    readonly doc: Y.Doc,
    /** The origin of the transactions that `apply` makes. */
    readonly origin: unknown
  ) {}

  /** It takes a walk over the whole document, so it is kept until `changed` is called. */
  get version(): Version {
    if (this.cached === undefined) {
      const snapshot = Y.snapshot(this.doc)
      this.cached = { snapshot, digest: digestOf(snapshot) }
    }
    return this.cached
  }

  /** The size of the updates that Yjs holds back because earlier ones are missing. */
  get pendingBytes(): number {
    const { pendingStructs, pendingDs } = this.doc.store
    return (pendingStructs?.update.length ?? 0) + (pendingDs?.length ?? 0)
  }

  /**
   * Whether the change that Yjs is now reporting began with an edit, and not with `Y.applyUpdate`. Yjs and editors react
   * to an applied update with transactions of their own, for example to remove redundant formatting. Those are marked
   * as local too, so we look at the transaction that set them off.
   */
  get isEditing(): boolean {
    return this.doc._transactionCleanups[0]?.local ?? true
  }

  changed(): void {
    this.cached = undefined
  }

  /** Applies a peer's update and gives its contents. Throws `Malformed`, but never what the app's observers throw. */
  apply(update: Uint8Array): Contents {
    const contents = reading("update", () => check(update))
    let fault: unknown
    // Observers run when the outer transaction ends, so only the update's own faults reach the inner `catch`.
    const applyInside = (): void => {
      try {
        reading("update", () => Y.applyUpdate(this.doc, update))
      } catch (error) {
        fault = error
      }
    }
    guarded(() => Y.transact(this.doc, applyInside, this.origin, false))
    if (fault !== undefined) throw fault
    return contents
  }
}
