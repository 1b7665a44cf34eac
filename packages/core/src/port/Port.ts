/**
 * The public types of a port, which is a named path through a room for a library's own traffic. They use no Effect
 * types, so that a library can depend on them without depending on Effect.
 */

/** A member of the room that has opened the same port, a named path for one library's own traffic. */
export interface PortMember {
  /** True if the member is this node. */
  readonly self: boolean
  /**
   * Set only on this node's own `PortMember`, and only if this node is a spectator. A spectator hears the other
   * members, but they do not see it, and its `publish` and `request` fail. `PortHandlers.member` is called for this
   * node before any other member, so a library learns first whether it is running on a spectator.
   */
  readonly spectator?: true
  /**
   * Whether the member's login allows it to publish on this port. The permission checked is that for the topic with the
   * same name as the port.
   */
  readonly mayPublish: boolean
  /**
   * The data that the member last shared about itself with `Port.setFact`. It is empty if the member has shared none.
   */
  readonly fact: Uint8Array
}

/** The callbacks that a library passes when it opens a port. If one throws, the error is logged. */
export interface PortHandlers {
  /**
   * Called when a member opens this port, or when the member's `fact` or `mayPublish` changes. It is also called, with
   * `member` set to `undefined`, when the member closes the port or leaves the room.
   */
  readonly member?: ((id: string, member: PortMember | undefined) => void) | undefined
  /**
   * Called with `true` once the node has a link and the `member` handler has been called for everyone present, and with
   * `false` when the node loses its last link.
   */
  readonly connected?: ((isConnected: boolean) => void) | undefined
  /** Called when another member publishes on the port. */
  readonly message?: ((origin: string, data: Uint8Array) => void) | undefined
  /** Returns the answer, of up to 128 MiB, to another member's `Port.request`. If it throws, that request fails. */
  readonly request?: ((origin: string, data: Uint8Array) => Uint8Array | Promise<Uint8Array>) | undefined
  /** Called when the node has closed or failed, or has been replaced by a node in another room. */
  readonly stopped?: ((reason: string) => void) | undefined
  /**
   * Lets this node open several ports with the same name, provided that all of them set this option. Each port receives
   * every broadcast and member change. Other members see just one of the ports: the one that most recently called
   * `setFact`. They get that port's data as `PortMember.fact`, and that port answers their requests.
   */
  readonly shared?: boolean | undefined
}

/**
 * A named path through a room for a library's own traffic, such as a CRDT provider's. The app sees none of that
 * traffic.
 */
export interface Port {
  /**
   * Shares data about this node, which other members get as `PortMember.fact`. As with a peer's presence state, they
   * get the latest value but may miss earlier ones. Throws if the data is larger than 16 KiB.
   */
  readonly setFact: (data: Uint8Array) => void
  /**
   * Sends to every member that has the port open. Delivery is best effort: messages may be reordered or lost, and no
   * `Gap` event reports a loss. Messages in quick succession wait up to 50 ms, so that they can share a packet.
   */
  readonly publish: (data: Uint8Array) => Promise<void>
  /**
   * Sends a request of up to 1 MiB to one member, and resolves with its answer. It fails if that member leaves or is
   * already answering too many requests.
   */
  readonly request: (peer: string, data: Uint8Array, signal?: AbortSignal) => Promise<Uint8Array>
  /** Call this when a member has sent data that the library cannot use. The app is told with a `Dropped` event. */
  readonly report: (peer: string, detail: string) => void
  /**
   * Disconnects or reconnects the port without closing it. While it is disconnected, other members see this node as
   * having left the port, and `publish` and `request` fail. A newly opened port is connected.
   */
  readonly setConnected: (isConnected: boolean) => void
  /**
   * Closes the port. Other members see this node leave it, unfinished requests fail, and no handler is called again.
   */
  readonly close: () => void
}
