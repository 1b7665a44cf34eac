import { useJoinTopic } from "@floodmesh/react"

/** Keeps the visitor among a topic's members while it is mounted. */
export const Membership = ({ topic }: { readonly topic: string }): null => {
  useJoinTopic(topic)
  return null
}
