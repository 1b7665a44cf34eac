import { testLogins } from "./Logins.js"

testLogins(60)
