/** A `Player` that counts its connections and bytes. The query gives the relay's `url`, its `name`, and `star` for no WebRTC. */
import { play } from "./Player.js"

const { url, name, star } = Object.fromEntries(new URLSearchParams(location.search))

/** `bytes` leaves out what data channels receive, so that a sum over pages counts each crossing of a link once. */
const counts = { made: 0, open: 0, bytes: 0, restored: 0 }
const made: Array<WeakRef<object>> = []
const uncollected = () => made.filter((connection) => connection.deref()).length

globalThis.RTCPeerConnection = class extends RTCPeerConnection {
  constructor(configuration?: RTCConfiguration) {
    super(configuration)
    counts.made++
    counts.open++
    made.push(new WeakRef(this))
  }

  override close() {
    counts.open--
    super.close()
  }
}
globalThis.WebSocket = class extends WebSocket {
  constructor(url: string) {
    super(url)
    this.addEventListener("message", ({ data }) => {
      counts.bytes += data.byteLength
    })
  }
}
for (const { prototype } of [WebSocket, RTCDataChannel]) {
  const { send } = prototype
  prototype.send = function (data) {
    counts.bytes += data.byteLength
    send.call(this, data)
  }
}
addEventListener("pageshow", ({ persisted }) => {
  if (persisted) counts.restored++
})

const player = play(url, name, star ? false : {})
Object.assign(globalThis, { player, uncollected, look: async () => ({ ...(await player).look(), ...counts }) })
