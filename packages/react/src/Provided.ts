"use client"
import type * as Registry from "@effect-atom/atom/Registry"
import { type Context, createContext } from "react"

/** The layer with which the nearest `BroadcastProvider` is rendering, and the Registry that it gives the layer to. */
export interface Provided {
  readonly registry: Registry.Registry
  readonly layer: unknown
}

export const ProvidedContext: Context<Provided | undefined> = createContext<Provided | undefined>(undefined)
