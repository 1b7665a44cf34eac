/** Saves a document's updates in the app's `storage` until a relay has stored them, so that they survive a reload. */
import { type Draft, Drafts } from "../journal/Drafts.js"
import type { Engine } from "../journal/Engine.js"
import { GuardedStorage } from "../journal/GuardedStorage.js"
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
   * Updates loaded from the storage that belong to a particular user. They wait here until a relay has confirmed this
   * node's user, so that the two can be compared.
   */
  private found: Array<Draft> = []
  /** In a browser, the updates that the storage may not have written yet. The library limits how many there are. */
  private readonly queued = new Set<Draft>()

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
    this.watch(draft)
    return (isReplaced) => {
      this.queued.delete(draft)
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
   * Passes on the loaded updates that this node may send, and leaves other users' updates in the storage. Also labels
   * this node's unsent updates with its user. Call it whenever a relay may have confirmed who that user is.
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

  /** Remembers a draft until the storage has written it, in case the page closes first. */
  private watch(draft: Draft): void {
    const { engine, queued, saveQueued } = this
    const page = globalThis.document?.defaultView
    if (!page) return
    queued.add(draft)
    page.addEventListener("pagehide", saveQueued)
    void engine.saved.then(() => {
      queued.delete(draft)
      if (queued.size === 0) page.removeEventListener("pagehide", saveQueued)
    })
  }

  /**
   * Calls to the storage run one at a time, and a page that closes never gets to those that are still queued. So when
   * the page closes, we start all those writes at once, each in a queue of its own.
   */
  private readonly saveQueued = (): void => {
    const { node, timers } = this.engine
    const { storage } = node.settings
    if (storage === undefined) return
    // The drafts already have their keys, so they need no prefix. They are encrypted as in `Engine.draftsIn`.
    const sealing = node.roomKey("journal drafts")
    // A failure needs no report here. If the page lives on, the queued call is still made, and reports its own.
    const ignore = (): void => {}
    for (const draft of this.queued)
      new Drafts("", new GuardedStorage(storage, timers, ignore), sealing, ignore).save(draft)
  }
}
