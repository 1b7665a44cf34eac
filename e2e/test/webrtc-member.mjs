// A member for tests behind NATs: webrtc-member.mjs RELAY_URL ICE_SERVERS_AS_JSON
// It says each line of its input in the room, and prints what it sees as a line of JSON, ten times a second.
import { createInterface } from "node:readline"
import { Broadcast, Transport } from "@floodmesh/core"
import { WebRtcTransport } from "@floodmesh/transport-webrtc"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { Effect, Layer, Stream } from "effect"
import { RTCPeerConnection } from "node-datachannel/polyfill"

const [url, iceServers] = process.argv.slice(2)
const [open, heard, events] = [new Set(), [], []]
let closed = 0

class Counted extends RTCPeerConnection {
  constructor(configuration) {
    super(configuration)
    open.add(this)
  }

  close() {
    open.delete(this)
    // The loser of two dials that cross is closed before it has an answer.
    if (this.remoteDescription.sdp) closed++
    super.close()
  }
}

const transport = Transport.merge(
  WebSocketTransport.layer({ urls: [url] }),
  WebRtcTransport.layer({ RTCPeerConnection: Counted, iceServers: async () => JSON.parse(iceServers) })
)

await Effect.gen(function* () {
  const node = yield* Broadcast
  const keep = (stream, add) => Effect.fork(Stream.runForEach(stream, (it) => Effect.sync(() => add(it))))
  yield* keep(yield* node.subscribe(), ({ data }) => heard.push(Buffer.from(data).toString()))
  yield* keep(node.events, ({ _tag }) => events.push(_tag))
  createInterface(process.stdin).on("line", (line) => Effect.runFork(node.publish(Buffer.from(line))))
  for (;;) {
    const links = (yield* node.links).map(({ direct }) => (direct ? "direct" : "relay")).sort()
    const paths = [...open].flatMap((it) => (it.connectionState === "connected" ? it.selectedCandidatePair() : []))
    console.log(JSON.stringify({ links, heard, events, closed, open: open.size, path: paths[0] }))
    yield* Effect.sleep(100)
  }
}).pipe(Effect.scoped, Effect.provide(Layer.provide(Broadcast.layer({}), transport)), Effect.runPromise)
