/** A shared editor with remote cursors. No server holds the text: each browser keeps it in IndexedDB. */
import { keymap } from "@codemirror/view"
import { join } from "@floodmesh/client"
import { FloodmeshProvider } from "@floodmesh/yjs"
import { basicSetup, EditorView } from "codemirror"
import { yCollab, yUndoManagerKeymap } from "y-codemirror.next"
import { IndexeddbPersistence } from "y-indexeddb"
import * as Y from "yjs"

const doc = new Y.Doc()
const provider = new FloodmeshProvider(join(`ws://${location.host}/editor`), doc)
new IndexeddbPersistence("floodmesh-editor", doc)

const name = new URLSearchParams(location.search).get("name") ?? `Guest ${doc.clientID % 100}`
const hue = doc.clientID % 360
provider.awareness.setLocalStateField("user", { name, color: `hsl(${hue} 70% 40%)`, colorLight: `hsl(${hue} 70% 85%)` })
provider.on("sync", (synced) => document.querySelector("[role=status]")?.replaceChildren(synced ? "synced" : "offline"))

new EditorView({
  parent: document.body,
  extensions: [keymap.of(yUndoManagerKeymap), basicSetup, yCollab(doc.getText(), provider.awareness)]
})
