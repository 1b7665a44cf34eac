/**
 * One connection, from the dial to its last byte.
 *
 * DHT nodes see a topic and who is listed under it, so they can call those nodes, or be called by them. A link's first
 * frame names the room, and so each end must first prove that it knows the name. The caller does so first. The callee
 * answers only if it has a place for the caller, and otherwise hangs up. Every later message is one frame.
 */
import { timingSafeEqual } from "node:crypto"
import type { LinkHost, LinkListener } from "@floodmesh/core"
import type { Place } from "@floodmesh/core/partners"
import type { SecretStream } from "./Dht.js"
import { proofOf } from "./RoomKeys.js"

/** How long the other end has for its proof, once connected. */
const PROOF_TIMEOUT = 10_000
/** How long the last frames, the goodbye among them, have to arrive. */
const LINGER = 3000
/** What the stream adds to a message: its length, and the cipher's tag. */
const LENGTH_BYTES = 3
const TAG_BYTES = 17
/** The stream's own header and a proof, with room to spare. */
const GREETING_BYTES = 256

export interface ConnectionHooks {
  /** The other end has proven itself. Gives its place, or nothing to hang up. */
  readonly proven: () => Place | undefined
  /** The link's handshake has succeeded. */
  readonly opened: () => void
}

export class Connection {
  /** Resolves when nothing is left of the connection. */
  readonly gone: Promise<void>
  private listener: LinkListener | undefined
  private isEnding = false
  private timer: ReturnType<typeof setTimeout> | undefined
  /** Bytes that have arrived and that `rawBytesRead` will never count: the length of each message. */
  private uncounted = 0

  constructor(
    private readonly stream: SecretStream,
    private readonly host: LinkHost,
    private readonly hooks: ConnectionHooks
  ) {
    stream.on("connect", () => this.connected())
    stream.on("data", (message) => this.receive(message))
    stream.on("drain", () => this.listener?.drained())
    stream.on("error", ({ message }) => this.lost(message))
    stream.on("end", () => this.lost("the other end closed the link"))
    this.gone = new Promise<void>((resolve) =>
      stream.on("close", () => {
        this.lost("the connection was lost")
        if (stream.rawStream?.destroyed === false) stream.rawStream.on("close", resolve)
        else resolve()
      })
    ).then(() => clearTimeout(this.timer))
  }

  /** Whether the other end has yet to prove itself. */
  get isUnproven(): boolean {
    return this.listener === undefined
  }

  /** Ends the connection. What the node has sent still arrives, which it would not after the stream's `destroy`. */
  readonly end = (): void => {
    if (this.isEnding) return
    this.isEnding = true
    if (this.isUnproven) this.destroy()
    else {
      this.stream.end()
      this.destroyIn(LINGER)
    }
  }

  private connected(): void {
    const { stream, host } = this
    this.destroyIn(PROOF_TIMEOUT)
    // The stream would gather a message of up to 16 MiB before it showed any of it.
    let received = 0
    stream.rawStream.on("data", ({ length }) => {
      received += length
      const limit = this.isUnproven ? 0 : host.maxFrameBytes + TAG_BYTES
      if (received - stream.rawBytesRead - this.uncounted <= limit + GREETING_BYTES + length) return
      this.lost(`a frame is over the limit of ${host.maxFrameBytes} bytes`)
      this.destroy()
    })
    if (stream.isInitiator) stream.write(proofOf(host.room, stream, true))
  }

  private receive(message: Buffer): void {
    this.uncounted += LENGTH_BYTES
    if (this.isEnding) return
    // The message is a view of a larger buffer, all of which a stored packet would keep alive.
    if (this.listener !== undefined) this.listener.frame(new Uint8Array(message))
    else this.greet(message)
  }

  private greet(proof: Buffer): void {
    const { stream, host, hooks } = this
    const expected = proofOf(host.room, stream, !stream.isInitiator)
    const place = proof.length === expected.length && timingSafeEqual(proof, expected) ? hooks.proven() : undefined
    if (place === undefined) {
      this.end()
      return
    }
    clearTimeout(this.timer)
    if (!stream.isInitiator) stream.write(proofOf(host.room, stream, false))
    this.listener = place.attach({
      address: `swarm://${stream.rawStream.remoteHost}:${stream.rawStream.remotePort}`,
      send: (frame) => this.isEnding || stream.write(frame),
      opened: hooks.opened,
      close: this.end
    })
  }

  private lost(reason: string): void {
    if (!this.isEnding) this.listener?.closed({ reason })
    this.end()
  }

  private destroyIn(millis: number): void {
    clearTimeout(this.timer)
    this.timer = setTimeout(() => this.destroy(), millis)
  }

  private destroy(): void {
    this.stream.destroy()
    this.stream.rawStream?.destroy()
  }
}
