import { invalid, printable } from "../base/Errors.js"
import type { DocumentHandlers, StoredDocument } from "../document/Values.js"
import { A_PATH_NAME, isPathName } from "../node/Options.js"
import { checkedBytes } from "./Bytes.js"
import type { Hub } from "./Hub.js"
import { stopped } from "./Lifecycle.js"
import { guarded } from "./Listeners.js"
import { followRoom, tieTo } from "./RoomFollower.js"

type Forget = ReturnType<StoredDocument["keep"]>

/**
 * A document update that the library has asked us to save in local storage. Once a node has saved the update, `forget`
 * is set to the function that deletes it again.
 */
interface Kept {
  readonly data: Uint8Array
  forget?: Forget | undefined
}

/**
 * Opens a document whose updates the relays store. If the node is replaced by another in the same room, the document is
 * reopened on the new node.
 */
export const openDocument = (hub: Hub, name: string, handlers: DocumentHandlers): StoredDocument => {
  if (!isPathName(name)) throw invalid("name", A_PATH_NAME)
  const tie = tieTo(hub)
  let current: StoredDocument | undefined
  let [isConnected, isClosed, hasOpened] = [false, false, false]
  /**
   * Updates that are waiting for a node to start before they can be saved in local storage. The set needs no limit,
   * because the calling library limits how much it saves.
   */
  const waiting = new Set<Kept>()
  const tell = (call: () => void): void => void (isClosed || guarded(call))
  // Deletes an update from local storage. `isReplaced` says that a newer update replaces it. In that case the old
  // update is kept if no node is running, because the newer update is then only in memory and could be lost.
  const release = (forget: Forget | undefined, isReplaced = false): void => {
    if (!isReplaced || current !== undefined) forget?.(isReplaced)
  }
  const safe: DocumentHandlers = {
    update: (data) => {
      let isUsable = false
      tell(() => {
        isUsable = handlers.update(data)
      })
      return isUsable
    },
    page: (read) => tell(() => (handlers.page ? handlers.page(read) : read())),
    restart: () => tell(handlers.restart),
    status: (status) => tell(() => handlers.status(status)),
    snapshot: () => checkedBytes(handlers.snapshot()),
    draft: (data, forget) => tell(() => handlers.draft(data, (isReplaced) => release(forget, isReplaced)))
  }
  const failed = (reason: string): void => safe.status({ state: "failed", code: "NodeStopped", reason, isEmpty: false })
  let unfollow: (() => void) | undefined
  // The code for stored documents is imported on demand, so that a page that uses none need not download it.
  const loading = import("../document/NodeDocument.js").then(
    ({ NodeDocument }) => {
      const onNode = (node: Hub["current"]): void => {
        current?.close()
        if (current !== undefined) safe.status({ state: "loading", isEmpty: false })
        current = node && new NodeDocument(node, name, safe)
        if (current === undefined) return
        if (hasOpened) safe.restart()
        hasOpened = true
        for (const kept of waiting) kept.forget = current.keep(kept.data)
        waiting.clear()
        current.setConnected(isConnected)
        if (isClosed) queueMicrotask(close)
      }
      // Even if the document has already been closed, wait for a node if there are updates to save in local storage.
      if (!isClosed || waiting.size > 0) unfollow = followRoom(hub, tie, onNode, failed)
    },
    (error) => failed(`The code for stored documents did not load: ${printable(String(error))}`)
  )
  hub.loading = hub.loading.then(() => loading)
  const close = (): void => {
    isClosed = true
    isConnected = false
    current?.close()
    if (waiting.size === 0) unfollow?.()
  }
  const writing =
    (how: "append" | "create") =>
    async (data: Uint8Array): Promise<void> => {
      if (current === undefined) throw stopped("document")
      await current[how](checkedBytes(data))
    }
  return {
    append: writing("append"),
    create: writing("create"),
    keep: (bytes) => {
      const data = checkedBytes(bytes)
      const kept: Kept = { data, forget: current?.keep(data) }
      if (current === undefined) waiting.add(kept)
      return (isReplaced) => (waiting.delete(kept) ? undefined : release(kept.forget, isReplaced))
    },
    settled: async () => current?.settled(),
    setConnected: (value) => {
      isConnected = value && !isClosed
      current?.setConnected(isConnected)
    },
    close
  }
}
