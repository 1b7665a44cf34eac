/** The types of the arguments that a program passes to our replacement for `@dxos/broadcast`, and their validation. */
import { invalid } from "../base/Errors.js"
import { isBytes } from "../wire/Bytes.js"
import { MAX_ID_BYTES } from "../wire/Packet.js"
import type { Bytes, Packet } from "./Frames.js"

/** A neighbour, as the program describes it. The same object is passed back to the program's `middleware.send`. */
export interface Peer {
  /** The `id` option that this neighbour's node was constructed with. */
  readonly id: Uint8Array
}

/**
 * The program calls this with each frame that it receives. It returns the decoded packet, or `undefined` if the packet
 * is a duplicate or invalid.
 */
type OnData = (bytes: Uint8Array) => Packet | undefined
/** The program calls this with the full list of its peers whenever that changes. */
type OnPeers<P> = (peers: ReadonlyArray<P>) => void

/** The transport that the program supplies, through which the node sends and receives frames. */
export interface Middleware<P extends Peer = Peer> {
  /**
   * Sends one frame to one peer. This function may throw, reject, hang or return nothing without affecting any other
   * peer. `options` is the object that was passed to `publish`, or an empty object if the node is forwarding another
   * node's message.
   */
  send(bytes: Bytes, peer: P, options?: unknown): unknown
  /**
   * Called when the node opens, with one callback for incoming frames and one for changes to the list of peers. If it
   * returns a function, the node calls that function when it closes. The first argument also has both callbacks as
   * properties, so `subscribe({ onData, onPeers })` works too.
   */
  subscribe(onData: OnData & { onData: OnData; onPeers: OnPeers<P> }, updatePeers: OnPeers<P>): unknown
  /** Returns the current peers. The node calls it on opening, and before it sends or forwards messages. */
  lookup?(): Promise<ReadonlyArray<P>> | ReadonlyArray<P>
}

/** A node's id, and the limits of the cache that it uses to detect duplicate messages. */
export interface Options {
  /** The node's id, of 1 to 64 bytes. The default is 32 random bytes. */
  readonly id?: Uint8Array | undefined
  /**
   * For how many milliseconds a message that was published with a custom `seqno` is still recognised as a duplicate,
   * counted from when its last copy arrived. Default 10,000.
   */
  readonly maxAge?: number | undefined
  /**
   * The most entries in the cache that detects duplicates. Consecutive messages from one sender share a single entry,
   * however many there are. A message with a custom `seqno` needs an entry of its own. Default 100,000.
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
