/** The ways in which `sub` shows a message or a journal's entry. Each gives exactly one line, without its newline. */
import type { JournalEntry, Message } from "@floodmesh/core"
import { entryToJson, payloadToJson } from "@floodmesh/transport-ws/json"
import { harmless } from "./Output.js"

export type Format = (message: Pick<Message, "data">) => Uint8Array

const view = (data: Uint8Array): Buffer => Buffer.from(data.buffer, data.byteOffset, data.byteLength)

/** For a pipe: the bytes as they are, except that a newline becomes `\n`. Latin-1 gives every byte back unchanged. */
const raw: Format = ({ data }) =>
  data.includes(0x0a) ? Buffer.from(view(data).toString("latin1").replaceAll("\n", "\\n"), "latin1") : data

export const terminal: Format = ({ data }) => Buffer.from(harmless(view(data).toString()))

const jsonLine = (value: object): Uint8Array => Buffer.from(harmless(JSON.stringify(value)))

export const json = ({ id, origin, index, topic, user, server, data }: Message): Uint8Array =>
  jsonLine({ id, origin, index, topic, user, server, ...payloadToJson(data) })

/** A removed entry has no payload. */
export const jsonEntry = (entry: JournalEntry<Uint8Array>, cursor: string): Uint8Array =>
  jsonLine({ ...entryToJson(entry), cursor })

/** The format without `--json`, which depends on where stdout leads. */
export const plain = (): Format => (process.stdout.isTTY ? terminal : raw)

export const NEWLINE: Uint8Array = Uint8Array.of(0x0a)
