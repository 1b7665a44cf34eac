import { FloodmeshProvider } from "@floodmesh/yjs"
import { Editor } from "@tiptap/core"
import Collaboration from "@tiptap/extension-collaboration"
import CollaborationCaret from "@tiptap/extension-collaboration-caret"
import Document from "@tiptap/extension-document"
import Paragraph from "@tiptap/extension-paragraph"
import Text from "@tiptap/extension-text"
import UniqueID from "@tiptap/extension-unique-id"
import * as Y from "yjs"

/** The paragraph has no id. UniqueID gives it one when the provider emits `synced`. */
const template = (doc: Y.Doc) => {
  const paragraph = new Y.XmlElement("paragraph")
  paragraph.insert(0, [new Y.XmlText("Notes")])
  doc.getXmlFragment("default").insert(0, [paragraph])
}

export const mountTiptap = (element, room, name, onProvider) => {
  const doc = new Y.Doc()
  const provider = new FloodmeshProvider(room, doc, { name: "tiptap", stored: true, template })
  new Editor({
    element,
    extensions: [
      Document,
      Paragraph,
      Text,
      Collaboration.configure({ document: doc, provider }),
      CollaborationCaret.configure({ provider, user: { name, color: "#336699" } }),
      UniqueID.configure({ types: ["paragraph"] })
    ]
  })
  onProvider(provider)
}
