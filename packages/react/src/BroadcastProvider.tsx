"use client"
import type * as Registry from "@effect-atom/atom/Registry"
import { RegistryContext, RegistryProvider } from "@effect-atom/atom-react/RegistryContext"
import type { Broadcast } from "@floodmesh/core"
import { layerAtom, maxMessagesAtom, nodeAtom } from "@floodmesh/core/atoms"
import type * as Layer from "effect/Layer"
import { type ReactNode, useContext, useEffect, useMemo } from "react"
import { ProvidedContext } from "./Provided.js"

/** The props of `BroadcastProvider`. */
export interface BroadcastProviderProps {
  /** Make it outside the render, or in `useMemo`: another layer means another node. */
  readonly layer: Layer.Layer<Broadcast, unknown>
  /** How many messages `messagesAtom` and each `topicAtom` hold. Default 1,000. */
  readonly maxMessages?: number | undefined
  /** A Registry that the app already has. Default: a new one, which hides any outer one from the children. */
  readonly registry?: Registry.Registry | undefined
  /** The components that use the node's atoms and hooks. */
  readonly children?: ReactNode
}

/** It is a sibling before the children, so that its effects run before theirs. Effects never run on a server. */
const Connect = ({ layer, maxMessages }: BroadcastProviderProps): null => {
  const registry = useContext(RegistryContext)
  useEffect(() => {
    if (maxMessages !== undefined) registry.set(maxMessagesAtom, maxMessages)
  }, [registry, maxMessages])
  useEffect(() => {
    registry.set(layerAtom, layer)
    registry.get(nodeAtom)
    return () => registry.set(layerAtom, undefined)
  }, [registry, layer])
  return null
}

const Provide = ({ children, ...settings }: BroadcastProviderProps): ReactNode => {
  const registry = useContext(RegistryContext)
  const { layer } = settings
  const provided = useMemo(() => ({ registry, layer }), [registry, layer])
  return (
    <ProvidedContext.Provider value={provided}>
      <Connect {...settings} />
      {children}
    </ProvidedContext.Provider>
  )
}

/** Runs one node while it is mounted, and points the atoms and hooks below it at that node. */
export const BroadcastProvider = ({ registry, ...settings }: BroadcastProviderProps): ReactNode => {
  const content = <Provide {...settings} />
  if (registry === undefined) return <RegistryProvider defaultIdleTTL={400}>{content}</RegistryProvider>
  return <RegistryContext.Provider value={registry}>{content}</RegistryContext.Provider>
}
