export { FloodmeshProvider, type ProviderEvents, type ProviderOptions } from "./Provider.js"
export type { ProviderRoom } from "./Room.js"
