import { testSleeps } from "./Sleeps.js"

testSleeps(200)
