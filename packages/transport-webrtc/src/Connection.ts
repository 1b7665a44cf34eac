/** One `RTCPeerConnection`, from the first signal to its release, in which every path ends. It costs no fiber. */
import type { Place } from "@floodmesh/core/partners"
import { ChannelLink } from "./ChannelLink.js"
import { closeSafely } from "./SafeClose.js"
import type { Signal } from "./Signal.js"

/** Each way. A machine with several networks and a TURN server has about a dozen. */
const MAX_CANDIDATES = 48
/** How long the other end gets to hang up. It is a real timer, so that a scope also closes under a `TestClock`. */
const CLOSE_PATIENCE = 2000
/** The same for a page that is being left, for all its connections together. It is short because the page is blocked. */
const LEAVE_PATIENCE = 250

/** Both ends make this one channel, and so neither has to announce it. */
const createChannel = (peer: RTCPeerConnection): RTCDataChannel =>
  peer.createDataChannel("floodmesh", { negotiated: true, id: 0 })

/**
 * Whether the other end has closed the channel, for a caller that cannot wait for an event. `readyState` changes only
 * between tasks, but the channel's id is free as soon as it has closed, and until then a second one with it is refused.
 */
const hasHungUp = (peer: RTCPeerConnection): boolean => {
  try {
    createChannel(peer)
    return true
  } catch {
    return false
  }
}

export interface ConnectionHost {
  readonly address: string
  readonly maxFrameBytes: number
  readonly place: Place
  readonly iceServers: () => Promise<Array<RTCIceServer>>
  readonly create: (iceServers: Array<RTCIceServer>) => RTCPeerConnection
  readonly signal: (type: Signal["type"], text: string) => void
  readonly released: () => void
}

/** Holds one side's candidates until both descriptions have been dealt with. */
class Candidates {
  private count = 0
  private readonly held: Array<string> = []
  private use: ((candidate: string) => void) | undefined

  add(candidate: string): void {
    if (++this.count > MAX_CANDIDATES) return
    if (this.use) this.use(candidate)
    else this.held.push(candidate)
  }

  passTo(use: (candidate: string) => void): void {
    this.use = use
    for (const candidate of this.held.splice(0)) use(candidate)
  }
}

export class Connection {
  private state: "dialling" | "linked" | "released" = "dialling"
  private peer: RTCPeerConnection | undefined
  private link: ChannelLink | undefined
  private readonly ours = new Candidates()
  private readonly theirs = new Candidates()
  /** Set once this side's offer has gone out. */
  private answered: ((sdp: string) => void) | undefined
  private isLeaving = false
  private patience: ReturnType<typeof setTimeout> | undefined

  /** Answers `offer`, or dials if there is none. It calls nothing of the host's but `iceServers` before it returns. */
  constructor(
    private readonly host: ConnectionHost,
    offer: string | undefined
  ) {
    // An open connection keeps a page out of the back/forward cache. The node's listener is older than this one, so
    // the goodbye has been sent by then.
    globalThis.addEventListener?.("pagehide", this.left)
    this.negotiate(offer).catch(() => this.fail("the connection could not be set up"))
  }

  /** Takes a signal of this dial from the other member. */
  hear({ type, text }: Signal): void {
    if (type === "candidate") this.theirs.add(text)
    else if (type === "answer") this.answered?.(text)
    else if (type === "end" && this.state === "dialling") this.fail("the other member ended the dial")
  }

  /** Ends the dial or the link at once, and closes the connection. */
  release(reason: string): void {
    const { state, peer, host } = this
    if (state === "released") return
    this.state = "released"
    if (state === "dialling") host.signal("end", "")
    clearTimeout(this.patience)
    globalThis.removeEventListener?.("pagehide", this.left)
    this.link?.release(reason)
    if (peer !== undefined) {
      peer.onicecandidate = peer.onconnectionstatechange = peer.ondatachannel = null
      // Only a browser needs the care, and a page that is being left has no time for it.
      if (globalThis.document === undefined || this.isLeaving) peer.close()
      else closeSafely(peer)
    }
    host.released()
  }

  /** Releases the connection soon, unless the other end has hung up by then. */
  readonly closing = (): void => {
    this.patience ??= setTimeout(() => this.release("the connection closed"), CLOSE_PATIENCE)
  }

  /**
   * A page runs no more tasks after this, so it has to close the connection now. But a close can overtake the goodbye:
   * a browser drops what it has not sent yet, and `node-datachannel` what it has received and not yet delivered. So
   * the page blocks until the other end hangs up, which it does when it has read everything.
   */
  private readonly left = ({ timeStamp }: Event): void => {
    const { peer } = this
    this.isLeaving = true
    if (peer !== undefined && this.state === "linked") {
      while (performance.now() < timeStamp + LEAVE_PATIENCE && !hasHungUp(peer));
    }
    this.fail("the page was left")
  }

  private fail(reason: string): void {
    if (this.state === "dialling") this.host.place.fail()
    this.release(reason)
  }

  /** The connection may be released during any wait. What it is then asked to do fails, or never ends. */
  private async negotiate(offer: string | undefined): Promise<void> {
    const { host } = this
    const iceServers = await host.iceServers()
    if (this.state !== "dialling") return
    const peer = host.create(iceServers)
    this.peer = peer
    peer.onicecandidate = ({ candidate }) => candidate?.candidate && this.ours.add(candidate.candidate)
    peer.ondatachannel = () => this.fail("the neighbour opened a second data channel")
    // `disconnected` may mend itself, and the node's keep-alive decides how long to wait for that.
    peer.onconnectionstatechange = () => peer.connectionState === "failed" && this.fail("the connection failed")
    // This comes first because `node-datachannel` makes an offer of its own as soon as it has a channel.
    if (offer !== undefined) await peer.setRemoteDescription({ type: "offer", sdp: offer })
    if (this.state !== "dialling") return
    this.link = new ChannelLink(createChannel(peer), {
      address: host.address,
      maxFrameBytes: host.maxFrameBytes,
      attach: (link) => {
        this.state = "linked"
        return host.place.attach(link)
      },
      closing: this.closing,
      broken: (reason) => this.fail(reason)
    })
    const description = await (offer === undefined ? peer.createOffer() : peer.createAnswer())
    if (this.state !== "dialling") return
    await peer.setLocalDescription(description)
    if (this.state !== "dialling") return
    host.signal(offer === undefined ? "offer" : "answer", description.sdp ?? "")
    if (offer === undefined) {
      const sdp = await new Promise<string>((resolve) => {
        this.answered = resolve
      })
      await peer.setRemoteDescription({ type: "answer", sdp })
      if (this.state !== "dialling") return
    }
    // No sooner, or the other side could start DTLS before this one has the answer's fingerprint. `node-datachannel`
    // then rejects the certificate, or drops the first packet, which is sent again only after a second.
    this.ours.passTo((candidate) => host.signal("candidate", candidate))
    // One candidate that this implementation cannot use does not spoil the others.
    this.theirs.passTo((candidate) => peer.addIceCandidate({ candidate, sdpMLineIndex: 0 }).catch(() => {}))
  }
}
