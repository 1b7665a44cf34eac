/** Starts a node of hyperdht, which ships no types, and describes the part of it that is used. */
import { createRequire } from "node:module"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"

export interface KeyPair {
  readonly publicKey: Buffer
}

/** The UDP stream under a `SecretStream`. It closes once both ends have ended and all data is acknowledged. */
export interface RawStream {
  readonly remoteHost: string
  readonly remotePort: number
  readonly destroyed: boolean
  destroy(): void
  on(event: "data", listener: (data: Buffer) => void): unknown
  on(event: "close", listener: () => void): unknown
}

/** An encrypted connection. Each write arrives as one message. */
export interface SecretStream {
  readonly isInitiator: boolean
  readonly remotePublicKey: Buffer
  /** The same at both ends, and different for each connection. It and `rawStream` are set by the event `connect`. */
  readonly handshakeHash: Buffer
  readonly rawStream: RawStream
  /** The size of all the messages that have arrived whole, without their 3 bytes of length. */
  readonly rawBytesRead: number
  write(message: Uint8Array): boolean
  end(): void
  destroy(): void
  on(event: "data", listener: (message: Buffer) => void): unknown
  on(event: "error", listener: (error: Error) => void): unknown
  on(event: "connect" | "drain" | "end" | "close", listener: () => void): unknown
}

/** Makes one key reachable: it keeps a few DHT nodes, its `relayAddresses`, able to pass on a caller's greeting. */
export interface Server {
  readonly relayAddresses: ReadonlyArray<unknown>
  listen(keyPair: KeyPair): Promise<unknown>
  /** Tells those nodes again, within seconds, where this one is. */
  refresh(): void
  /** Leaves open the connections that it has given out. */
  close(): Promise<void>
}

/** A walk to the DHT nodes that are closest to a topic. */
export interface Query {
  /** Those that answered. */
  readonly closestNodes: ReadonlyArray<unknown>
  finished(): Promise<void>
  destroy(): void
  on(event: "data", listener: (reply: { readonly peers: ReadonlyArray<KeyPair> }) => void): unknown
}

/** Where a query starts, to spare it most of its walk. */
interface From {
  readonly closestNodes: ReadonlyArray<unknown>
}

export interface Dht {
  createServer(options: { firewall: () => boolean }, onConnection: (stream: SecretStream) => void): Server
  connect(publicKey: Buffer, options: { keyPair: KeyPair }): SecretStream
  lookup(topic: Buffer): Query
  announce(topic: Buffer, keyPair: KeyPair, relayAddresses: [], from: From): Query
  unannounce(topic: Buffer, keyPair: KeyPair, from: From): Promise<void>
  destroy(options: { force: true }): Promise<void>
  on(event: "network-change", listener: () => void): unknown
}

interface HyperDht {
  new (options: { bootstrap: ReadonlyArray<string> | undefined; connectionKeepAlive: false }): Dht
  keyPair(): KeyPair
}

const load = (): HyperDht => createRequire(import.meta.url)("hyperdht")

export const newKeyPair = (): KeyPair => load().keyPair()

/** A DHT node that lives as long as the scope. Without `bootstrap` it joins the public DHT. */
export const startDht = (bootstrap: ReadonlyArray<string> | undefined): Effect.Effect<Dht, never, Scope.Scope> =>
  Effect.acquireRelease(
    // Links have a keep-alive of their own.
    Effect.sync(() => new (load())({ bootstrap, connectionKeepAlive: false })),
    // Each room has taken its leave by now, or has run out of time for it.
    (dht) => Effect.ignore(Effect.tryPromise(() => dht.destroy({ force: true })))
  )
