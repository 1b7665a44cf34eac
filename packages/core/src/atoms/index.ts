export { type Client, clientAtom } from "./ClientAtom.js"
export {
  directAtom,
  layerAtom,
  linksAtom,
  maxMessagesAtom,
  messagesAtom,
  nodeAtom,
  peersAtom,
  type Status,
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
  topicsAtom,
  type User,
  usersAtom
} from "./RosterAtoms.js"
export { servicesAtom } from "./ServicesAtom.js"
export { topicAtom } from "./TopicAtom.js"
