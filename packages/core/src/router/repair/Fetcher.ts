/**
 * The asking side of catch-up. For each stream it notes which neighbours have offered packets, and asks one of them at
 * a time for those that this node lacks.
 */
import { CONTROL } from "../queue/Lane.js"
import type { Neighbour } from "../queue/Neighbour.js"
import type { RelayPaths } from "../spread/RelayPaths.js"
import type { KeptTrack } from "./Kept.js"
import { type Span, widen } from "./Track.js"

/** Milliseconds that a neighbour may leave a request unanswered before another neighbour is asked. */
const TRY_ANOTHER = 1000
/**
 * If there is no other neighbour to ask, this node gives up a request once the neighbour that it asked has sent no
 * requested data for this many milliseconds.
 */
const GIVE_UP = 10_000
/**
 * The longest time, in milliseconds, for which a neighbour counts as responsive to a request for one stream while it
 * only answers this node's requests for other streams. The time is measured from the request, and restarts whenever the
 * neighbour sends a packet of the awaited stream.
 */
const MAX_WAIT = 30_000
/**
 * The longest time, in milliseconds, for which this node postpones fetching a packet from a member because a relay may
 * already be sending it. The wait is limited because the relay may be sending another packet, or be far slower.
 */
const MAX_PUT_OFF = 15_000

interface Fetch {
  /** For each neighbour, the range of messages that the neighbour has offered and this node has not yet requested. */
  readonly offers: Map<Neighbour, Span>
  /**
   * The neighbour whose answer this node is waiting for. `at` is the time of the request, and is updated whenever that
   * neighbour sends a packet of this stream.
   */
  asked: { readonly neighbour: Neighbour; at: number } | undefined
  /**
   * True while this node postpones fetching from a member. It does so when a relay is sending it a large packet, which
   * may be the same packet that the member offers.
   */
  isPutOff?: boolean
  /**
   * When this node first postponed fetching from a member because a relay might be sending the same packet. The
   * postponement ends at most `MAX_PUT_OFF` milliseconds after this time.
   */
  putOffAt?: number
}

export class Fetcher {
  /** The state of fetching for each stream that has an offer or a request open. */
  private readonly fetches = new Map<KeptTrack, Fetch>()
  /** When each neighbour last sent something that was asked for. */
  private readonly progressAt = new WeakMap<Neighbour, number>()
  /**
   * Until this time, this node assumes that a relay is still sending it a large packet. That may be the same packet
   * that other members are offering, so fetching from them is postponed.
   */
  private relayBusyUntil = 0

  constructor(
    private readonly asking: (track: KeptTrack, neighbour: Neighbour) => void,
    private readonly paths: RelayPaths
  ) {}

  isFetching(track: KeptTrack): boolean {
    const fetch = this.fetches.get(track)
    return fetch?.asked !== undefined || fetch?.isPutOff === true
  }

  offered(track: KeptTrack, from: Neighbour, span: Span): void {
    const fetch = this.fetches.get(track) ?? { offers: new Map(), asked: undefined }
    fetch.offers.set(from, widen(fetch.offers.get(from), span))
    this.fetches.set(track, fetch)
  }

  /** Notes that a requested packet has arrived, which shows that the neighbour is still answering. */
  received(track: KeptTrack, from: Neighbour, now: number): void {
    const asked = this.fetches.get(track)?.asked
    if (asked?.neighbour === from) asked.at = now
    this.progressAt.set(from, now)
  }

  /** Notes that a piece of a large packet has arrived. `isFetched` says whether this node had asked for the packet. */
  sliced(from: Neighbour, isFetched: boolean, now: number): void {
    if (isFetched) this.progressAt.set(from, now)
    if (from.remote.role === "to-relay") this.relayBusyUntil = now + TRY_ANOTHER
  }

  /** Notes that the neighbour has finished answering this node's last request for packets of the stream. */
  answered(track: KeptTrack, from: Neighbour): void {
    const fetch = this.fetches.get(track)
    if (fetch?.asked?.neighbour === from) fetch.asked = undefined
  }

  close(neighbour: Neighbour): void {
    for (const [track, { offers }] of this.fetches) {
      offers.delete(neighbour)
      this.answered(track, neighbour)
    }
  }

  forget(track: KeptTrack): void {
    this.fetches.delete(track)
  }

  /**
   * Requests the stream's missing packets from the next neighbour that offered them, unless an earlier request is still
   * being answered. `carrier` says that other nodes may depend on this node for catch-up. If it is set, packets
   * published before this node started are requested too. Returns the time at which to call again.
   */
  advance(track: KeptTrack, carrier: boolean, now: number): number {
    const fetch = this.fetches.get(track)
    if (fetch === undefined) return Number.POSITIVE_INFINITY
    const { asked, offers } = fetch
    const progressAt = (asked && this.progressAt.get(asked.neighbour)) ?? 0
    const quietSince = asked && Math.min(Math.max(asked.at, progressAt), asked.at + MAX_WAIT)
    if (quietSince !== undefined && now < quietSince + TRY_ANOTHER) return quietSince + TRY_ANOTHER
    const putOffUntil = Math.min(this.relayBusyUntil, (fetch.putOffAt ?? now) + MAX_PUT_OFF)
    fetch.isPutOff = false
    for (const [neighbour, offer] of offers) {
      if (neighbour === asked?.neighbour) continue
      const { first, bounds } = track.wanted(offer, carrier)
      if (bounds.length > 0 && now < putOffUntil && this.paths.carries(neighbour)) {
        fetch.isPutOff = true
        fetch.putOffAt ??= now
        continue
      }
      // Cut the offer down to the part that is not requested now: the messages that are too old for this node's
      // subscribers. This node will fetch those later if other nodes come to depend on it for catch-up.
      offer.end = Math.min(offer.end, first)
      if (offer.first === offer.end) offers.delete(neighbour)
      if (bounds.length === 0) continue
      neighbour.send(CONTROL, { want: { ...track.address, bounds } })
      this.asking(track, neighbour)
      fetch.asked = { neighbour, at: now }
      return now + TRY_ANOTHER
    }
    if (fetch.isPutOff) return putOffUntil
    if (quietSince === undefined) {
      if (offers.size === 0) this.fetches.delete(track)
      return Number.POSITIVE_INFINITY
    }
    // There is no other neighbour to ask, so keep waiting for this one as long as it sends any requested data.
    const giveUpAt = Math.max(quietSince, progressAt) + GIVE_UP
    if (now < giveUpAt) return giveUpAt
    fetch.asked = undefined
    return this.advance(track, carrier, now)
  }
}
