/**
 * Lets one service talk to the node's neighbours directly, beside the flood. Journals use it. What is said on a line is
 * neither signed nor passed on. It takes turns with the link's other traffic, and is sent in slices if it is large.
 */
import type { Remote } from "../link/Remote.js"
import type { LinkEnd } from "../link/Transport.js"
import type { Neighbour } from "../router/queue/Neighbour.js"

/** One open link, as that service sees it. */
export interface Line {
  readonly remote: Remote
  /**
   * Queues bytes, of at most `maxFrameBytes`. They keep their order within a lane, and do not wait for other lanes.
   * `onSent` is called once they have all left. The service has to bound what it queues.
   */
  send(lane: string, bytes: Uint8Array, onSent?: () => void): void
  cut(reason: string): void
}

export interface LineService {
  received(line: Line, bytes: Uint8Array): void
  /** A link has opened or closed, or a dial has failed. If a link has closed, `closed` is its line. */
  changed(closed: Line | undefined): void
}

/** A node dials few relays. The bound is for a transport that gives each attempt an address of its own. */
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
  /** Why the last dial failed or the last dialled link closed, if any has. */
  trouble: string | undefined
  private service: LineService | undefined
  private readonly open = new Map<Neighbour, { readonly address: string | undefined; line?: Line }>()
  /** The addresses at which this node dials a relay, and has not been refused for good. */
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

  /** A link has closed, or a dial has failed before it became one. */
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
