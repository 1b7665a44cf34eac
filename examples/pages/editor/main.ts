/** A shared editor with remote cursors. The relay's database keeps the text, and IndexedDB the edits that it lacks. */
import { keymap } from "@codemirror/view"
import { browserStorage, join } from "@floodmesh/client"
import { FloodmeshProvider } from "@floodmesh/yjs"
import { basicSetup, EditorView } from "codemirror"
import { yCollab, yUndoManagerKeymap } from "y-codemirror.next"
import { IndexeddbPersistence } from "y-indexeddb"
import * as Y from "yjs"

const LABELS = { loading: "Loading…", saving: "Saving…", saved: "Saved", offline: "Offline", failed: "Not saved" }

const room = join(`ws://${location.host}/editor`, { storage: browserStorage("editor") })
const doc = new Y.Doc()
const provider = new FloodmeshProvider(room, doc, { stored: true })
// Optional. The room's storage keeps only unsaved edits, so without this a page that is opened offline shows no text.
new IndexeddbPersistence("floodmesh-editor", doc)

const name = new URLSearchParams(location.search).get("name") ?? `Guest ${doc.clientID % 100}`
const hue = doc.clientID % 360
provider.awareness.setLocalStateField("user", { name, color: `hsl(${hue} 70% 40%)`, colorLight: `hsl(${hue} 70% 85%)` })

const showStatus = (): void => {
  const { state, reason } = provider.saveStatus
  const status = document.querySelector("[role=status]")
  status?.setAttribute("class", state)
  status?.replaceChildren(state === "failed" ? `${LABELS.failed}: ${reason}` : LABELS[state])
}
provider.on("saveStatus", showStatus)
showStatus()

new EditorView({
  parent: document.body,
  extensions: [
    keymap.of(yUndoManagerKeymap),
    basicSetup,
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ "aria-label": "The shared text" }),
    yCollab(doc.getText(), provider.awareness)
  ]
})
