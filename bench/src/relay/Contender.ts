import type { Publish } from "../mesh/Contender.js"

/** A relay and its clients, which run in different processes. */
export interface Contender {
  /** Starts the relay on loopback, and gives its URL. */
  readonly serve: () => Promise<string>
  /** Resolves once the client is in the room. */
  readonly join: (url: string, receive: (data: Uint8Array) => void) => Promise<Publish>
}
