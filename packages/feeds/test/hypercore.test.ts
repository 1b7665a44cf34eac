import { createRequire } from "node:module"
import { expect, it } from "@effect/vitest"
import { Effect } from "effect"
import { vi } from "vitest"
import { load } from "../src/Hypercore.js"

vi.mock("node:fs", () => ({ readFileSync: () => '{ "version": "1.6.0" }' }))

it.effect("a native module that would crash Node 20 is refused with a sentence, before it is loaded", () =>
  Effect.gen(function* () {
    vi.spyOn(process, "versions", "get").mockReturnValue({ ...process.versions, node: "20.20.0" })
    const { reason, message } = yield* Effect.flip(load)
    expect(reason).toBe("unsupported")
    expect(message).toContain("fs-native-extensions 1.6.0 can crash Node 20.20.0; override it to 1.4.5")
    expect(Object.keys(createRequire(import.meta.url).cache).join()).not.toContain("fs-native-extensions")
  })
)
