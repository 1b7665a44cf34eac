"use client"
import { useAtomMount, useAtomValue } from "@effect-atom/atom-react/Hooks"
import { RegistryContext } from "@effect-atom/atom-react/RegistryContext"
import { joinAtom, type PresenceAtoms } from "@floodmesh/core/atoms"
import { useCallback, useContext, useEffect, useState } from "react"

/**
 * This node's state, and a stable function that merges fields into it. `initial` is used if no component has set a
 * state yet. The function throws `InvalidMessage` or `LimitExceeded` if the result cannot be sent. A spectator's
 * state is never sent, and a warning is logged once.
 */
export const useOwnState = <S>(
  { own }: PresenceAtoms<S>,
  initial: S
): readonly [state: S, update: (fields: Partial<S>) => void] => {
  const registry = useContext(RegistryContext)
  const [first] = useState(initial)
  const update = useCallback(
    (fields: Partial<S>) => registry.set(own, registry.get(own) === undefined ? { ...first, ...fields } : fields),
    [registry, own, first]
  )
  useEffect(() => update({}), [update])
  return [useAtomValue(own) ?? first, update]
}

/** Keeps the node among a topic's members while the component is mounted. */
export const useJoinTopic = (topic: string): void => useAtomMount(joinAtom(topic))
