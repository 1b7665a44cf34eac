export { useAtomValue } from "@effect-atom/atom-react/Hooks"
export * from "@floodmesh/core/atoms"
export { BroadcastProvider, type BroadcastProviderProps } from "./BroadcastProvider.js"
export { useOnMessage, usePublish } from "./MessageHooks.js"
