/** Loads corestore and hypercore, which ship no types, and describes the part of them that is used. */
import { readFileSync } from "node:fs"
import { createRequire } from "node:module"
import * as Effect from "effect/Effect"
import { FeedError } from "./Feed.js"

/** One core's state for one replication stream. */
export interface CorePeer {
  readonly protomux: Muxer
  getMaxInflight: () => number
  getMaxHotswapInflight: () => number
  onrequest: () => unknown
}

export interface Core {
  readonly key: Buffer
  readonly length: number
  ready(): Promise<void>
  close(): Promise<void>
  session(): Core
  /** With `wait: false`, it gives `null` for an entry that is not in the folder. */
  get(index: number, options: { wait: boolean }): Promise<Uint8Array | null>
  append(data: Uint8Array): Promise<{ readonly length: number }>
  download(range: { start: number; end: number }): unknown
  replicate(muxer: Muxer): unknown
  on(event: "peer-add", listener: (peer: CorePeer) => void): unknown
  /** An entry from a peer was not stored, because it was false or because the write failed. */
  on(event: "verification-error", listener: (error: unknown) => void): unknown
}

export interface Corestore {
  ready(): Promise<void>
  close(): Promise<void>
  list(): AsyncIterable<Buffer>
  get(which: { name: string } | { key: Buffer } | { discoveryKey: Buffer }): Core
  createKeyPair(name: string): Promise<{ readonly publicKey: Buffer }>
}

export interface Muxer {
  createChannel(options: { protocol: string }): {
    open(): void
    addMessage(options: { onmessage: (data: Buffer | null) => void }): { send(data: Buffer): void }
  }
}

export interface ProtocolStream {
  readonly noiseStream: { on(event: "error", listener: () => void): unknown }
  write(data: Uint8Array): boolean
  pause(): void
  resume(): void
  destroy(): void
  on(event: "data", listener: (data: Uint8Array) => void): unknown
  on(event: "error", listener: () => void): unknown
  once(event: "drain" | "close", listener: () => void): unknown
}

export interface Library {
  readonly Corestore: new (folder: string) => Corestore
  readonly Hypercore: {
    key(manifest: { version: 1; signers: Array<{ publicKey: Buffer }> }): Buffer
    createProtocolStream(initiator: boolean, options: { keepAlive: false }): ProtocolStream
    getProtocolMuxer(stream: ProtocolStream): Muxer
  }
}

const NATIVE = "fs-native-extensions"
const TO_DEVICE_FILE = ["corestore", "hypercore", "hypercore-storage", "device-file"]

/** Follows a chain of dependencies as Node would, and loads none of them. */
const versionAt = (chain: ReadonlyArray<string>): string => {
  const manifest = chain.reduce((from, name) => createRequire(from).resolve(`${name}/package`), import.meta.filename)
  return JSON.parse(readFileSync(manifest, "utf8")).version
}

/** A segmentation fault cannot be caught, so it has to be foreseen from the versions. */
const crash = (): string | undefined => {
  if (Number.parseInt(process.versions.node, 10) >= 22) return undefined
  const version = [[NATIVE], ["fd-lock", NATIVE]]
    .map((rest) => versionAt([...TO_DEVICE_FILE, ...rest]))
    .find((version) => !version.startsWith("1.4."))
  return version && `${NATIVE} ${version} can crash Node ${process.versions.node}; override it to 1.4.5, or use Node 22`
}

export const load: Effect.Effect<Library, FeedError> = Effect.try({
  try: () => {
    const why = crash()
    if (why !== undefined) throw new Error(why)
    const require = createRequire(import.meta.url)
    return { Corestore: require("corestore"), Hypercore: require("hypercore") }
  },
  catch: (cause) =>
    new FeedError({ reason: "unsupported", message: `Hypercore cannot run here: ${describe(cause)}.`, cause })
})

/** The message of the innermost cause, since RocksDB wraps the system's error in one that says nothing. */
export const describe = (cause: unknown): string =>
  cause instanceof Error ? (cause.cause instanceof Error ? describe(cause.cause) : cause.message) : String(cause)
