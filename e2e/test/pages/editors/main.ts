/** Three editors, each on a stored document of one room. The query has the room's `url` and the user's `name`. */
import { browserStorage, join } from "@floodmesh/client"
import { mountCodeMirror } from "./CodeMirror.js"
import { mountLexical } from "./Lexical.js"
import { mountTiptap } from "./Tiptap.js"

const query = new URLSearchParams(location.search)
const room = join(query.get("url"), { storage: browserStorage("test") })
const providers = {}

for (const [id, mount] of Object.entries({ tiptap: mountTiptap, lexical: mountLexical, codemirror: mountCodeMirror })) {
  const element = document.body.appendChild(Object.assign(document.createElement("section"), { id }))
  mount(element, room, query.get("name"), (provider) => {
    providers[id] = provider
  })
}

Object.assign(window, { providers })
