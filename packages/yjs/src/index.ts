export type { ProviderOptions } from "./Options.js"
export { FloodmeshProvider, type ProviderEvents } from "./Provider.js"
export type { ProviderRoom } from "./Room.js"
export type { SaveStatus } from "./stored/Saver.js"
