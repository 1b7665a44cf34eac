import * as Atom from "@effect-atom/atom/Atom"
import { clientAtom, useAtomValue } from "@floodmesh/react"
import { FloodmeshProvider } from "@floodmesh/yjs"
import { type ReactNode, useCallback, useEffect, useState } from "react"
import * as Y from "yjs"
import { focusChat } from "./Focus.js"
import { bindTextArea } from "./TextArea.js"

const MAX_LENGTH = 20_000

const WORDS = {
  loading: "Loading…",
  saving: "Saving…",
  saved: "Stored",
  offline: "Offline, so text may be missing. Your edits are stored later.",
  failed: "Not stored"
}

/** It lives on when the visitor opens a chat, so that edits that are waiting are still sent. */
const providerAtom = Atom.keepAlive(
  Atom.readable((get) => {
    const provider = new FloodmeshProvider(get(clientAtom), new Y.Doc(), { name: "notes", stored: true })
    get.addFinalizer(() => provider.destroy())
    return provider
  })
)

/** A Yjs document that the relays store, in a plain text area. */
export const Notes = (): ReactNode => {
  const provider = useAtomValue(providerAtom)
  const [{ state, reason }, setStatus] = useState(provider.saveStatus)
  useEffect(() => {
    setStatus(provider.saveStatus)
    provider.on("saveStatus", setStatus)
    return () => provider.off("saveStatus", setStatus)
  }, [provider])
  // The panel has held the focus while this code was loading.
  useEffect(() => {
    if (document.activeElement?.matches(".chat")) focusChat()
  }, [])
  const bind = useCallback((area: HTMLTextAreaElement) => bindTextArea(area, provider.doc.getText()), [provider])
  return (
    <>
      <textarea
        ref={bind}
        data-main-box
        aria-label="Notes"
        placeholder="Write something together"
        maxLength={MAX_LENGTH}
      />
      <small className="save-status" data-state={state}>
        {state === "failed" ? `${WORDS.failed}: ${reason}` : WORDS[state]}
      </small>
    </>
  )
}
