import { FloodmeshProvider } from "@floodmesh/yjs"
import { LexicalCollaboration } from "@lexical/react/LexicalCollaborationContext"
import { CollaborationPlugin } from "@lexical/react/LexicalCollaborationPlugin"
import { LexicalComposer } from "@lexical/react/LexicalComposer"
import { ContentEditable } from "@lexical/react/LexicalContentEditable"
import { LexicalErrorBoundary } from "@lexical/react/LexicalErrorBoundary"
import { RichTextPlugin } from "@lexical/react/LexicalRichTextPlugin"
import { StrictMode } from "react"
import { createRoot } from "react-dom/client"
import * as Y from "yjs"

/** One empty paragraph. With Lexical's `shouldBootstrap`, two people who open a new document would each add one. */
const template = (doc: Y.Doc) => {
  const paragraph = new Y.XmlText()
  paragraph.setAttribute("__type", "paragraph")
  doc.get("root", Y.XmlText).insertEmbed(0, paragraph)
}

export const mountLexical = (element, room, name, onProvider) => {
  const providerFactory = (id: string, docs: Map<string, Y.Doc>) => {
    const doc = docs.get(id) ?? new Y.Doc()
    docs.set(id, doc)
    const provider = new FloodmeshProvider(room, doc, { name: id, stored: true, connect: false, template })
    onProvider(provider)
    return provider
  }
  createRoot(element).render(
    <StrictMode>
      <LexicalCollaboration>
        <LexicalComposer initialConfig={{ namespace: "notes", editorState: null, onError: reportError }}>
          <RichTextPlugin contentEditable={<ContentEditable />} ErrorBoundary={LexicalErrorBoundary} />
          <CollaborationPlugin id="lexical" providerFactory={providerFactory} shouldBootstrap={false} username={name} />
        </LexicalComposer>
      </LexicalCollaboration>
    </StrictMode>
  )
}
