/** Gives up dials at the moments when Chromium has a change of state queued for them, and counts those that stay. */
import { closeSafely } from "../../../packages/transport-webrtc/src/SafeClose.js"

const made: Array<WeakRef<object>> = []

const abandon = async (count: number) => {
  for (let i = 0; i < count; i++) {
    const peer = new RTCPeerConnection()
    made.push(new WeakRef(peer))
    peer.createDataChannel("")
    await peer.setLocalDescription()
    // A busy page: the start of gathering is reported meanwhile, and its event is queued behind the tasks below.
    for (const until = performance.now() + 5; performance.now() < until; );
    for (let tasks = i % 4; tasks > 0; tasks--) await new Promise((resolve) => setTimeout(resolve))
    closeSafely(peer)
  }
}

Object.assign(globalThis, { abandon, uncollected: () => made.filter((peer) => peer.deref()).length })
