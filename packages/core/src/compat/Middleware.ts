/** What a program hands to the compat `Broadcast` class, and the checks on it. */
import { invalid } from "../base/Errors.js"
import { isBytes } from "../wire/Bytes.js"
import { MAX_ID_BYTES } from "../wire/Packet.js"
import type { Bytes, Packet } from "./Frames.js"

/** A neighbour. The object is the program's own, and comes back unchanged in `send`. */
export interface Peer {
  /** The id that this neighbour's node was made with. */
  readonly id: Uint8Array
}

/**
 * The program calls this with each frame that it receives. It returns the packet, unless that is a duplicate or
 * invalid.
 */
type OnData = (bytes: Uint8Array) => Packet | undefined
/** The program calls this with the full list of its peers whenever that changes. */
type OnPeers<P> = (peers: ReadonlyArray<P>) => void

/** The program's transport. */
export interface Middleware<P extends Peer = Peer> {
  /**
   * Hands one frame to one peer. It may throw, reject, hang or return nothing: no other peer is affected. `options` is
   * what `publish` was given, or an empty object for a message that is forwarded.
   */
  send(bytes: Bytes, peer: P, options?: unknown): unknown
  /**
   * Called when the node opens, with the callbacks for incoming frames and for changes of peers. It may return a
   * function to call on closing. The first argument also has both callbacks as properties, so it can be destructured.
   */
  subscribe(onData: OnData & { onData: OnData; onPeers: OnPeers<P> }, updatePeers: OnPeers<P>): unknown
  /** Returns the current peers. The node calls it on opening, and before it sends or forwards messages. */
  lookup?(): Promise<ReadonlyArray<P>> | ReadonlyArray<P>
}

/** A node's id and the bounds of its seen cache. */
export interface Options {
  /** 1 to 64 bytes. Default: 32 random ones. */
  readonly id?: Uint8Array | undefined
  /** Milliseconds for which a custom `seqno` is remembered after its last sighting. Default 10,000. */
  readonly maxAge?: number | undefined
  /**
   * The most entries in the cache that detects duplicates. An unbroken run of one sender's messages takes one entry,
   * and so does each custom `seqno`. Default 100,000.
   */
  readonly maxSize?: number | undefined
}

export const checkMiddleware = <P extends Peer>(middleware: Middleware<P>): Middleware<P> => {
  if (typeof middleware?.send === "function" && typeof middleware.subscribe === "function") return middleware
  throw invalid("middleware", "an object with the functions send and subscribe")
}

export const checkId = (option: string, id: Uint8Array): Uint8Array => {
  if (isBytes(id) && id.length > 0 && id.length <= MAX_ID_BYTES) return id
  throw invalid(option, `a Buffer or Uint8Array of 1 to ${MAX_ID_BYTES} bytes`)
}

export const checkBound = (option: string, value: number): number => {
  if (typeof value === "number" && value >= 1) return value
  throw invalid(option, "a number from 1 up")
}

export const checkPeers = (peers: ReadonlyArray<Peer>): void => {
  if (Array.isArray(peers) && peers.every((peer) => isBytes(peer?.id))) return
  throw invalid("peers", "an array of objects whose id is a Buffer or Uint8Array")
}
