export { connect } from "./Connect.js"
export type { Connection, ConnectOptions } from "./Connection.js"
export type { DocumentHandlers, DocumentStatus, StoredDocument } from "./Document.js"
export { generateSecret, join } from "./Join.js"
export type {
  Journal,
  JournalChange,
  JournalEntry,
  JournalError,
  JournalOptions,
  JournalStatus,
  JournalStorage,
  ReadOptions
} from "./Journal.js"
export { LoginRefused } from "./LoginRefused.js"
export type { JoinOptions, PublishOptions, Room, Topic, Transport } from "./Room.js"
export { relayRoomName } from "./RoomName.js"
export { browserStorage } from "./Storage.js"
export type {
  Link,
  Message,
  Peer,
  Port,
  PortHandlers,
  PortMember,
  RoomError,
  RoomEvent,
  Status,
  Store,
  Validator
} from "./Values.js"
