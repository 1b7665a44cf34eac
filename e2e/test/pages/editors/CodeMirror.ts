import { EditorView } from "@codemirror/view"
import { FloodmeshProvider } from "@floodmesh/yjs"
import { yCollab } from "y-codemirror.next"
import * as Y from "yjs"

const template = (doc: Y.Doc) => doc.getText().insert(0, "Notes")

export const mountCodeMirror = (parent, room, name, onProvider) => {
  const doc = new Y.Doc()
  const provider = new FloodmeshProvider(room, doc, { name: "codemirror", stored: true, template })
  provider.awareness.setLocalStateField("user", { name })
  new EditorView({ parent, extensions: [yCollab(doc.getText(), provider.awareness)] })
  onProvider(provider)
}
