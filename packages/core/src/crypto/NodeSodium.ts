import type { Sodium } from "./Sodium.js"

const load = (): Sodium | undefined => {
  try {
    return process.getBuiltinModule("node:module").createRequire(import.meta.url)("sodium-native")
  } catch {
    return undefined
  }
}

/**
 * What the import `#sodium` resolves to in Node: the optional package `sodium-native`, if it is installed and has a
 * binary for this machine.
 */
export const sodium: Sodium | undefined = load()
