import { Malformed } from "../base/Errors.js"
import { randomBytes } from "../crypto/Platform.js"
import { toPeerId } from "../wire/Bytes.js"
import { fromLegacy, toLegacy } from "../wire/Legacy.js"
import type { Item } from "../wire/Proto.js"
import { legacyRemote } from "./Remote.js"
import { FRAME_COST, Session, type SessionHost } from "./Session.js"
import type { Link } from "./Transport.js"

/**
 * The most unread bytes queued from a `@dxos/broadcast` node. That protocol has no flow control, so the queue must hold
 * all that arrives between two passes of this node's main loop.
 */
const MAX_UNREAD_BYTES = 32 * 2 ** 20

/** A link to a `@dxos/broadcast` node. It has no handshake, so the neighbour goes by an id made up here. */
export class LegacySession extends Session {
  constructor(
    link: Link,
    host: SessionHost,
    private readonly ownId: Uint8Array
  ) {
    super(link, host)
    this.remote = legacyRemote(toPeerId(randomBytes(16)), this.began, link.dialed === true)
  }

  protected receive(frame: Uint8Array): void {
    this.enqueue(frame, frame.length + FRAME_COST, MAX_UNREAD_BYTES)
  }

  protected override decode(frame: Uint8Array): ReadonlyArray<Item> | Malformed {
    const envelope = fromLegacy(frame)
    return envelope instanceof Malformed ? envelope : [{ envelope }]
  }

  write(items: ReadonlyArray<Item>, now: number): void {
    for (const { envelope } of items) {
      if (envelope !== undefined) for (const frame of toLegacy(envelope, this.ownId)) this.transmit(frame, now)
    }
  }
}
