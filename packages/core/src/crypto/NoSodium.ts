import type { Sodium } from "./Sodium.js"

/** `#sodium` everywhere but in Node. */
export const sodium: Sodium | undefined = undefined
