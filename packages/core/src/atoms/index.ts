export { type Client, clientAtom } from "./ClientAtom.js"
export { layerAtom, maxMessagesAtom, messagesAtom, nodeAtom, peersAtom, type Status, statusAtom } from "./NodeAtoms.js"
export { topicAtom } from "./TopicAtom.js"
