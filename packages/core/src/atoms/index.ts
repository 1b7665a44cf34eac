export type { Status } from "../client/Hub.js"
export type { DocumentHandlers, DocumentStatus, StoredDocument } from "../document/Values.js"
export type { Port, PortHandlers, PortMember } from "../port/Port.js"
export { type Client, clientAtom } from "./ClientAtom.js"
export { type JournalView, journalAtom } from "./JournalAtom.js"
export {
  directAtom,
  layerAtom,
  linksAtom,
  maxMessagesAtom,
  messagesAtom,
  nodeAtom,
  peersAtom,
  statusAtom
} from "./NodeAtoms.js"
export { type PresenceAtoms, presenceAtoms } from "./PresenceAtoms.js"
export {
  graphAtom,
  joinAtom,
  membersAtom,
  onlineAtom,
  peerAtom,
  readyAtom,
  spectatorsAtom,
  topicsAtom,
  type User,
  usersAtom
} from "./RosterAtoms.js"
export { servicesAtom } from "./ServicesAtom.js"
export { topicAtom } from "./TopicAtom.js"
