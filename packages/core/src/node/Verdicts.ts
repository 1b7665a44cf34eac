/**
 * Caches results of the app's `validate` hook on a relay. If some messages of a packet are refused, the relay drops the
 * whole packet, and the publisher resends the valid messages in a new one. The cache keeps those messages from being
 * validated twice, which would mislead a validator that counts messages, such as a rate limit.
 */
import { sha256 } from "@noble/hashes/sha2.js"
import { Lru } from "../base/Lru.js"
import { toHex, utf8 } from "../wire/Bytes.js"
import type { Message } from "./Message.js"

/** The most messages whose validation results are cached. All of a relay's rooms share this limit. */
const MEMORY = 16_384

/**
 * A hash of a message's room, topic and payload. It is cached with the result of validation, so that a publisher cannot
 * skip validation by sending different bytes under the id of a message that has already passed.
 */
const digestOf = (room: string, { topic, data }: Message): string =>
  toHex(
    sha256
      .create()
      .update(utf8(JSON.stringify([room, topic])))
      .update(data)
      .digest()
  )

export class Verdicts {
  private readonly byId = new Lru<string, { readonly digest: string; readonly isValid: boolean }>(MEMORY)

  get(room: string, message: Message): boolean | undefined {
    const known = this.byId.size > 0 ? this.byId.get(message.id) : undefined
    return known?.digest === (known && digestOf(room, message)) ? known?.isValid : undefined
  }

  set(room: string, message: Message, isValid: boolean): void {
    this.byId.set(message.id, { digest: digestOf(room, message), isValid })
  }
}
