/** Keeps the updates of one document that are not stored yet in the app's `storage`, so that they outlive a reload. */
import type { Draft, Drafts } from "../journal/Drafts.js"
import type { Engine } from "../journal/Engine.js"
import { Action } from "../wire/JournalFrame.js"
import type { DocumentHandlers } from "./Values.js"

export class DocumentDrafts {
  private readonly drafts: Drafts | undefined
  /** This run's drafts from before a relay had said who its user is. The library bounds how many it keeps. */
  private readonly unowned = new Set<Draft>()
  /** Drafts of an earlier run that name a user. They wait until this run knows its own. */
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

  /** Hands over what earlier runs and other tabs have left. */
  async load(): Promise<void> {
    const more = (await this.drafts?.load(this.document)) ?? []
    this.found = this.found.concat(more)
    this.sort()
  }

  /** Call it when a relay may have said who this node is. Another user's drafts are left in the storage for that user. */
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
