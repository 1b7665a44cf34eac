/** The ways in which `sub` shows a message. Each gives exactly one line, without its newline. */
import { isUtf8 } from "node:buffer"
import type { Message } from "@floodmesh/core"
import { harmless } from "./Output.js"

export type Format = (message: Message) => Uint8Array

const view = (data: Uint8Array): Buffer => Buffer.from(data.buffer, data.byteOffset, data.byteLength)

/** For a pipe: the bytes as they are, except that a newline becomes `\n`. Latin-1 gives every byte back unchanged. */
export const raw: Format = ({ data }) =>
  data.includes(0x0a) ? Buffer.from(view(data).toString("latin1").replaceAll("\n", "\\n"), "latin1") : data

export const terminal: Format = ({ data }) => Buffer.from(harmless(view(data).toString()))

/** Lossless: `text` if the payload is UTF-8, and `base64` if it is not. */
export const json: Format = ({ id, origin, index, topic, user, server, data }) => {
  const payload = isUtf8(data) ? { text: view(data).toString() } : { base64: view(data).toString("base64") }
  return Buffer.from(harmless(JSON.stringify({ id, origin, index, topic, user, server, ...payload })))
}
