import type { Sodium } from "./Sodium.js"

/** What the import `#sodium` resolves to outside Node, where `sodium-native` is not available. */
export const sodium: Sodium | undefined = undefined
