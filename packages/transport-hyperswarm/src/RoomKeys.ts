/** What is derived from a room's name. A private room's name is itself derived from its secret, by core. */
import { createHmac } from "node:crypto"
import type { SecretStream } from "./Dht.js"

const derive = (room: string, purpose: string, data: Uint8Array = new Uint8Array()): Buffer =>
  createHmac("sha256", `floodmesh hyperswarm 1 ${purpose}`).update(data).update(room).digest()

/** The key under which the DHT lists the room's nodes. */
export const topicOf = (room: string): Buffer => derive(room, "topic")

/** Shows that one end of a connection knows the room's name, and not only its topic. It is worth nothing on another. */
export const proofOf = (room: string, stream: SecretStream, ofCaller: boolean): Buffer =>
  derive(room, ofCaller ? "caller" : "callee", stream.handshakeHash)
