import { randomBytes } from "node:crypto"
import { mkdtempSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { generateSecret } from "@floodmesh/core"
import { Redacted } from "effect"
import { expect, it, onTestFinished } from "vitest"
import { current, digest, during, type Version, versions } from "./Versions.js"

const expectHeld = (member: Awaited<ReturnType<Version["feeds"]>>, feeds: Record<string, Array<Uint8Array>>) => {
  const digests = (held: typeof feeds) =>
    Object.fromEntries(Object.entries(held).map(([key, entries]) => [key, entries.map(digest)]))
  return expect.poll(async () => digests(await member.read())).toEqual(digests(feeds))
}

it.each(versions)("a feeds folder that $name wrote opens whole, and can be appended to", async ({ released }) => {
  const root = mkdtempSync(join(tmpdir(), "floodmesh-released-"))
  onTestFinished(() => rmSync(root, { recursive: true }))
  const { port } = await during(released.relay())
  const secret = Redacted.value(generateSecret())
  const member = (version: Version, name: string) =>
    during(version.feeds(join(root, name), `ws://127.0.0.1:${port}`, secret))
  const entries = (...sizes: Array<number>) => sizes.map((size) => randomBytes(size))
  const [own, foreign, later] = [entries(10, 2 ** 20, 100), entries(20, 200), entries(30)]

  const writer = await member(released, "ours")
  const peer = await member(released, "theirs")
  const key = await writer.append("notes", own)
  const written = { [key]: own, [await writer.append("empty", [])]: [], [await peer.append("notes", foreign)]: foreign }
  await expectHeld(writer, written)
  await writer.close()
  await peer.close()

  // Nobody else is online, so all that this member reads comes from its folder.
  const reader = await member(current, "ours")
  await expectHeld(reader, written)
  expect(await reader.append("notes", later)).toBe(key)
  const appended = { ...written, [key]: [...own, ...later] }
  await expectHeld(reader, appended)
  // A released peer takes the new entry only if it is signed as the old ones were.
  await expectHeld(await member(released, "theirs"), appended)
})
