import { Readable } from "node:stream"
import { buffer } from "node:stream/consumers"
import { expect, test } from "vitest"
import { toUtf8 } from "../src/Encoding.js"
import { relay, run, sub } from "./Cli.js"

const TEXT = "café €5\n“naïve”\n"
const latin1 = (text: string) => Buffer.from(text, "latin1")
const utf16 = (text: string) => Buffer.from(text, "utf16le")

const FILES: Array<[name: string, file: Buffer, cause: string, encoding: string]> = [
  ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`), "byte-order mark", "utf-8"],
  ["UTF-16 from Windows", utf16(`\ufeff${TEXT.replaceAll("\n", "\r\n")}`), "UTF-16LE", "utf-16le"],
  ["UTF-16 with no mark", utf16(TEXT), "UTF-16LE", "utf-16le"],
  ["big-endian UTF-16", utf16(`\ufeff${TEXT}`).swap16(), "UTF-16BE", "utf-16be"],
  ["a Windows code page", latin1("caf\xe9 \x805\n\x93na\xefve\x94\n"), "Line 1 .* Windows code page", "windows-1252"]
]

test.each(FILES)("%s travels as it is with one warning, whose remedy gives the text", async (_, file, cause, name) => {
  const { url } = await relay()
  const bytes = file.at(-1) === 0x0a ? file : Buffer.concat([file, latin1("\n")])
  const count = bytes.filter((byte) => byte === 0x0a).length + 2
  const reader = await sub([url, "--count", `${count}`])
  const stderr = expect.stringMatching(new RegExp(`^.*${cause}.*--encoding ${name}.*\n$`))
  expect(await run(["pub", url], file)).toMatchObject({ status: 0, stderr })
  expect(await run(["pub", url, "--encoding", name], file)).toMatchObject({ status: 0, stderr: "" })
  await reader.exited
  expect(reader.bytes()).toEqual(Buffer.concat([bytes, Buffer.from(TEXT)]))
})

const convert = async (file: Buffer, name: string) =>
  String(await buffer(toUtf8(Readable.from([...file].map((byte) => Buffer.of(byte))), name)))

test("a mark overrules the name, also when the input comes a byte at a time", async () => {
  expect(await convert(utf16(`\ufeff${TEXT}😀`).swap16(), "utf-16le")).toBe(`${TEXT}😀`)
  expect(await convert(Buffer.from(`\ufeff${TEXT}`), "windows-1252")).toBe(TEXT)
  expect(await convert(latin1("\xe9"), "windows-1252")).toBe("é")
})

test("UTF-32, and input that ends inside a character, are refused", async () => {
  await expect(convert(latin1("\xff\xfe\0\0a\0\0\0"), "utf-16le")).rejects.toThrow("UTF-32")
  await expect(convert(latin1("a\0b"), "utf-16le")).rejects.toThrow("ends in the middle")
})

test("a line that is not in the named encoding fails with its number, and the lines before it arrive", async () => {
  const { url } = await relay()
  const reader = await sub([url, "--count", "2"])
  const stderr = expect.stringMatching(/^Line 2 is not valid utf-8.*--encoding\.\n$/)
  expect(await run(["pub", url, "--encoding=utf-8"], latin1("one\ncaf\xe9\nthree\n"))).toMatchObject({
    status: 1,
    stderr
  })
  expect(await run(["pub", url], "café\n")).toMatchObject({ status: 0, stderr: "" })
  expect((await reader.exited).stdout).toBe("one\ncafé\n")
})
