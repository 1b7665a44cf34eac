/**
 * Lets one service exchange bytes with a single neighbour, without flooding them through the room. Journals use this.
 * The bytes are neither signed nor forwarded. They share the link fairly with its other traffic, and are sent in pieces
 * if they are large.
 */
import type { Remote } from "../link/Remote.js"
import type { LinkEnd } from "../link/Transport.js"
import type { Neighbour } from "../router/queue/Neighbour.js"

/** An open link, as seen by a service that exchanges bytes directly with the neighbour at its other end. */
export interface Line {
  readonly remote: Remote
  /**
   * Queues `bytes` for sending to the neighbour. One call may pass at most `maxFrameBytes`. `lane` names the queue:
   * data in one queue is sent in order, and does not wait for other queues. `onSent` is called once all the bytes have
   * been sent. The queues have no size limit, so the caller must limit what it adds.
   */
  send(lane: string, bytes: Uint8Array, onSent?: () => void): void
  cut(reason: string): void
}

export interface LineService {
  received(line: Line, bytes: Uint8Array): void
  /** Called when a link opens or closes, or a dial fails. `closed` is the link that has closed, if any. */
  changed(closed: Line | undefined): void
}

/**
 * The most relay addresses to remember. A node dials only a few relays, but a transport might use a new address for
 * every attempt, and the set would then grow without limit.
 */
const MAX_EXPECTED = 64

const lineTo = (neighbour: Neighbour, wake: () => void): Line => ({
  remote: neighbour.remote,
  send: (lane, packet, onSent) => {
    neighbour.send(lane, { envelope: { packet, journal: true } })
    if (onSent !== undefined) neighbour.send(lane, () => void onSent())
    wake()
  },
  cut: (reason) => {
    neighbour.cut(reason)
    wake()
  }
})

export class Lines {
  /**
   * The reason for the most recent failure: either a dial that failed, or the closing of a link that this node dialled.
   * It is undefined if neither has happened.
   */
  trouble: string | undefined
  private service: LineService | undefined
  private readonly open = new Map<Neighbour, { readonly address: string | undefined; line?: Line }>()
  /** The addresses of the relays that this node dials, except those that have refused it for good. */
  private readonly expected = new Set<string>()

  constructor(private readonly wake: () => void) {}

  serve(service: LineService): void {
    this.service = service
  }

  /** The open links, oldest first. */
  *all(): Generator<Line> {
    for (const neighbour of this.open.keys()) {
      const line = this.lineOf(neighbour)
      if (line !== undefined) yield line
    }
  }

  /** Whether this node dials at least one relay, and has a link to every one that it dials. */
  get hasAllRelays(): boolean {
    const linked = new Set(Array.from(this.open.values(), ({ address }) => address))
    return this.expected.size > 0 && [...this.expected].every((address) => linked.has(address))
  }

  expect(address: string): void {
    if (this.expected.size < MAX_EXPECTED) this.expected.add(address)
  }

  opened(neighbour: Neighbour, address: string): void {
    if (neighbour.remote.role === "to-relay") this.expect(address)
    this.open.set(neighbour, { address: this.expected.has(address) ? address : undefined })
    this.service?.changed(undefined)
  }

  /** Called when a link has closed, or when a dial has failed. After a failed dial, `neighbour` is undefined. */
  ended(neighbour: Neighbour | undefined, address: string, { reason, permanent }: LinkEnd): void {
    const line = neighbour && this.open.get(neighbour)?.line
    if (neighbour !== undefined) this.open.delete(neighbour)
    if (this.expected.has(address) || neighbour === undefined) this.trouble = reason
    if (permanent) this.expected.delete(address)
    this.service?.changed(line)
  }

  received(from: Neighbour, bytes: Uint8Array): void {
    const line = this.service && this.lineOf(from)
    if (line !== undefined) this.service?.received(line, bytes)
  }

  private lineOf(neighbour: Neighbour): Line | undefined {
    const state = this.open.get(neighbour)
    if (state !== undefined) state.line ??= lineTo(neighbour, this.wake)
    return state?.line
  }
}
