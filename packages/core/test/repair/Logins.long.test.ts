import { testLogins } from "./Logins.js"

testLogins(100)
