/** Reads a request's body within a limit, and answers a request whose body was not read. */
import type * as Http from "node:http"
import { finished } from "node:stream"
import * as Effect from "effect/Effect"

/** How long a caller may go on sending after its answer. */
const LINGER = 5000

/** Gives the body, or nothing as soon as it is known to be over `max` bytes. Interrupts itself if the caller goes. */
export const readBody = (
  request: Http.IncomingMessage,
  response: Http.ServerResponse,
  max: number
): Effect.Effect<Uint8Array | undefined> =>
  Effect.async((resume) => {
    if (Number(request.headers["content-length"]) > max) return resume(Effect.succeed(undefined))
    if (request.headers.expect !== undefined && request.httpVersion === "1.1") response.writeContinue()
    const chunks: Array<Buffer> = []
    let size = 0
    request.on("data", (chunk: Buffer) => {
      size += chunk.length
      if (size > max) resume(Effect.succeed(undefined))
      else chunks.push(chunk)
    })
    finished(request, (error) => resume(error ? Effect.interrupt : Effect.succeed(Buffer.concat(chunks))))
  })

/**
 * Sends the text at once, but discards the rest of the request before it ends the response. A socket that is closed
 * with bytes unread is reset, and a caller that writes all before it reads would never see the answer.
 */
export const endWith = (request: Http.IncomingMessage, response: Http.ServerResponse, text: string): void => {
  response.write(text)
  const timer = setTimeout(() => response.destroy(), LINGER).unref()
  finished(request.resume(), () => {
    clearTimeout(timer)
    response.end()
  })
}
