/** A page that is in a room through the atoms. The query gives the relay's `url`, its `name`, and an `identity`. */
import * as Registry from "@effect-atom/atom/Registry"
import { Broadcast } from "@floodmesh/core"
import { layerAtom, messagesAtom, presenceAtoms, statusAtom } from "@floodmesh/core/atoms"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import * as Layer from "effect/Layer"
import * as Redacted from "effect/Redacted"
import * as Schema from "effect/Schema"

const { url, name, identity } = Object.fromEntries(new URLSearchParams(location.search))
const node = Broadcast.layer({ identity: identity ? Redacted.make(identity) : undefined })
const registry = Registry.make()
registry.set(layerAtom, Layer.provide(node, WebSocketTransport.layer({ urls: [url] })))
registry.mount(messagesAtom)
registry.set(presenceAtoms(Schema.Struct({ name: Schema.String })).own, { name })

let restored = 0
addEventListener("pageshow", ({ persisted }) => {
  if (persisted) restored++
})

const look = () => ({
  name,
  restored,
  status: registry.get(statusAtom).state,
  lines: registry.get(messagesAtom).map(({ data }) => new TextDecoder().decode(data))
})

Object.assign(globalThis, { look })
