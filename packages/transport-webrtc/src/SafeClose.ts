/**
 * Closes an `RTCPeerConnection` at a moment when the browser can free it.
 *
 * Chromium queues the events `connectionstatechange` and `icegatheringstatechange`. A connection that is closed while one
 * is queued is never collected, and counts towards the page's limit of 500 for good. A script cannot see that queue, but
 * it is empty while one of those events is being handled. So a connection that expects one is closed in its handler.
 */

/** How long to wait for the event. A dial that the other end has given up may never have another. */
const EVENT_PATIENCE = 1000

const expectsEvent = ({ connectionState, iceGatheringState }: RTCPeerConnection): boolean =>
  connectionState === "new" ||
  connectionState === "connecting" ||
  (connectionState === "connected" && iceGatheringState !== "complete")

/** For use in a page. It closes the connection within `EVENT_PATIENCE`, and at once if the page is left meanwhile. */
export const closeSafely = (peer: RTCPeerConnection): void => {
  const close = (): void => {
    clearTimeout(timer)
    removeEventListener("pagehide", close)
    peer.onconnectionstatechange = peer.onicegatheringstatechange = null
    peer.close()
  }
  const timer = setTimeout(close, EVENT_PATIENCE)
  addEventListener("pagehide", close)
  peer.onconnectionstatechange = peer.onicegatheringstatechange = close
  if (!expectsEvent(peer)) close()
}
