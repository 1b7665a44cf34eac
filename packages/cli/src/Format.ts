/** The ways in which `sub` shows a message or a journal's entry. Each gives exactly one line, without its newline. */
import { isUtf8 } from "node:buffer"
import type { JournalEntry, Message } from "@floodmesh/core"
import { harmless } from "./Output.js"

export type Format = (message: Pick<Message, "data">) => Uint8Array

const view = (data: Uint8Array): Buffer => Buffer.from(data.buffer, data.byteOffset, data.byteLength)

/** For a pipe: the bytes as they are, except that a newline becomes `\n`. Latin-1 gives every byte back unchanged. */
export const raw: Format = ({ data }) =>
  data.includes(0x0a) ? Buffer.from(view(data).toString("latin1").replaceAll("\n", "\\n"), "latin1") : data

export const terminal: Format = ({ data }) => Buffer.from(harmless(view(data).toString()))

/** Lossless: `text` if the payload is UTF-8, and `base64` if it is not. */
const payloadOf = (data: Uint8Array): object =>
  isUtf8(data) ? { text: view(data).toString() } : { base64: view(data).toString("base64") }

const jsonLine = (value: object): Uint8Array => Buffer.from(harmless(JSON.stringify(value)))

export const json = ({ id, origin, index, topic, user, server, data }: Message): Uint8Array =>
  jsonLine({ id, origin, index, topic, user, server, ...payloadOf(data) })

/** A removed entry has no payload. */
export const jsonEntry = (
  { id, position, time, user, state, editedAt, data }: JournalEntry<Uint8Array>,
  cursor: string
): Uint8Array => jsonLine({ id, position, time, user, state, editedAt, ...(data && payloadOf(data)), cursor })

/** The format without `--json`, which depends on where stdout leads. */
export const plain = (): Format => (process.stdout.isTTY ? terminal : raw)

export const NEWLINE: Uint8Array = Uint8Array.of(0x0a)
