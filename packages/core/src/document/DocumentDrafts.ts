/** Saves a document's updates in the app's `storage` until a relay has stored them, so that they survive a reload. */
import type { Draft, Drafts } from "../journal/Drafts.js"
import type { Engine } from "../journal/Engine.js"
import { Action } from "../wire/JournalFrame.js"
import type { DocumentHandlers } from "./Values.js"

export class DocumentDrafts {
  private readonly drafts: Drafts | undefined
  /**
   * Updates that were saved before a relay had confirmed this node's user, and so have no owner yet. The library that
   * edits the document limits how many there are.
   */
  private readonly unowned = new Set<Draft>()
  /**
   * Updates loaded from the storage that belong to a particular user. They wait here until a relay has confirmed which
   * user this node is logged in as, because the node may send only that user's updates.
   */
  private found: Array<Draft> = []

  constructor(
    private readonly engine: Engine,
    private readonly document: string,
    private readonly hand: DocumentHandlers["draft"]
  ) {
    this.drafts = engine.draftsIn("document")
  }

  keep(data: Uint8Array): (isReplaced?: boolean) => void {
    const { drafts, engine, document: journal } = this
    if (drafts === undefined) return () => {}
    const { self } = engine.relays
    const unset = { edit: undefined, error: undefined, key: undefined }
    const time = Math.floor(engine.node.date())
    const draft: Draft = { journal, action: Action.append, id: "", data, time, user: self?.owner, ...unset }
    drafts.save(draft)
    if (self === undefined) this.unowned.add(draft)
    return (isReplaced) => {
      this.unowned.delete(draft)
      drafts.delete(draft, isReplaced)
    }
  }

  /**
   * Loads the unsent updates that other tabs or earlier page loads left in the storage, and passes them to the library
   * that edits the document.
   */
  async load(): Promise<void> {
    const more = (await this.drafts?.load(this.document))?.drafts ?? []
    this.found = this.found.concat(more)
    this.sort()
  }

  /**
   * Call this whenever a relay may have confirmed which user this node is logged in as. Of the updates loaded from the
   * storage, it passes those that this node may send to the library that edits the document. Other users' updates stay
   * in the storage. It also records this node's user as the owner of the updates that this node saved without an owner.
   */
  sort(): void {
    const { self } = this.engine.relays
    const { found } = this
    this.found = self === undefined ? found.filter(({ user }) => user !== undefined) : []
    for (const { key, data, user } of found) {
      const isOwn = user === undefined || user === self?.owner
      if (data && isOwn) this.hand(data, (isReplaced) => this.drafts?.delete({ key }, isReplaced))
    }
    if (self === undefined) return
    for (const draft of self.owner === undefined ? [] : this.unowned) {
      draft.user = self.owner
      this.drafts?.save(draft)
    }
    this.unowned.clear()
  }
}
