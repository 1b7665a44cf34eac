import { generateSecret as generateRedacted } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import * as Redacted from "effect/Redacted"
import { coded } from "./Errors.js"
import { requireOptions, urlsOf } from "./Layer.js"
import { openRoom } from "./OpenRoom.js"
import type { JoinOptions, Room } from "./Room.js"

/** Joins the room that a relay's URL names, and returns at once. With several URLs it keeps a link to each. */
export const join: <S = unknown, Input = S>(
  url: string | URL | ReadonlyArray<string | URL>,
  options?: JoinOptions<S, Input>
) => Room<S, Input> = coded((url, options = {}) => {
  requireOptions(options)
  return openRoom(WebSocketTransport.layer({ urls: urlsOf(url) }), options)
})

/** A new secret of 256 random bits, safe in a URL: for the option `secret` or `identity`. */
export const generateSecret = (): string => Redacted.value(generateRedacted())
