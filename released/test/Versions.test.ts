import { describe, expect, it } from "vitest"
import { current, type Version, versions } from "./Versions.js"

describe.each(versions)("$name and the working tree", ({ released }) => {
  it("share neither their packages nor effect", () => {
    for (const [name, value] of Object.entries(current.loaded)) {
      expect(released.loaded[name as keyof Version["loaded"]] === value, `${name} is shared`).toBe(false)
    }
  })
})
