/** What a179e4b added: logins, direct links and Yjs. Like `Version.ts` it is loaded once per version that has them. */
import { join } from "@floodmesh/client"
import { webRtc } from "@floodmesh/client/webrtc"
import { Transport } from "@floodmesh/core"
import { HyperswarmTransport } from "@floodmesh/transport-hyperswarm"
import { WebRtcTransport, type WebRtcTransportOptions } from "@floodmesh/transport-webrtc"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { FloodmeshProvider } from "@floodmesh/yjs"
import * as Effect from "effect/Effect"
import * as Redacted from "effect/Redacted"
import * as Y from "yjs"
import { open } from "./Version.js"
import { visitor, visitorOn } from "./Visitor.js"

export { join, visitor, webRtc }

/** For the test that no two versions are the same code. */
export const loaded = { join, webRtc, HyperswarmTransport, WebRtcTransport, FloodmeshProvider }

/** A relay for which a login is the access itself, as JSON. All have the same token. */
export const loginRelay = (...peers: Array<string>) =>
  Effect.gen(function* () {
    const relay = yield* WebSocketRelay.make({
      port: 0,
      peers,
      token: Redacted.make("the token that peered relays share"),
      authorize: ({ login }) => login !== undefined && JSON.parse(login)
    })
    return {
      url: relay.url,
      kick: (user: string) => Effect.runPromise(relay.kick("room", user)),
      say: (text: string) => Effect.runPromise(relay.publish("room", Buffer.from(text))),
      users: async () => (await Effect.runPromise(relay.peers("room"))).map(({ user }) => user).sort()
    }
  }).pipe(open)

/** A relay with the HTTP API, whose token is "token". It takes messages of up to 100 bytes. */
export const apiRelay = () =>
  open(
    WebSocketRelay.make({
      port: 0,
      path: "/mesh",
      adminToken: Redacted.make("token"),
      authorize: () => ({ user: "ada", info: { a: [1, null] } }),
      validate: { checked: () => false },
      maxMessageBytes: 100
    })
  )

/** A relay that refuses the text "bad" on the topic `chat`. */
export const strictRelay = () =>
  open(WebSocketRelay.make({ port: 0, validate: { chat: ({ data }) => `${Buffer.from(data)}` !== "bad" } }))

/** Meets the others on the relay at `url`, and links to them directly. */
export const webRtcMember = (name: string, url: string, secret: string | undefined, options: WebRtcTransportOptions) =>
  visitorOn(Transport.merge(WebSocketTransport.layer({ urls: [url] }), WebRtcTransport.layer(options)), name, secret)

/** Has no relay, and finds the others on the DHT of `bootstrap`. */
export const swarmMember = (name: string, bootstrap: ReadonlyArray<string>, secret: string | undefined) =>
  visitorOn(HyperswarmTransport.layer({ bootstrap }), name, secret, { room: "room" })

/** A provider on a plain client. Its document holds `content` before it joins, and its awareness shows `name`. */
export const editor = async (name: string, url: string, content = "") => {
  const doc = new Y.Doc()
  doc.getText().insert(0, content)
  const room = join(url)
  const provider = new FloodmeshProvider(room, doc)
  provider.awareness.setLocalState({ name })
  return {
    provider,
    text: doc.getText(),
    names: () => Array.from(provider.awareness.getStates().values(), (state) => state.name).sort(),
    close: async () => {
      provider.destroy()
      doc.destroy()
      await room.close()
    }
  }
}
