export { copyDatabase } from "./Copy.js"
export { openDatabase } from "./Open.js"
export { PostgresDatabase } from "./PostgresDatabase.js"
export { SqliteDatabase } from "./SqliteDatabase.js"
