import { testFaults } from "./Faults.js"
import { testLogins } from "./Logins.js"
import { testSleeps } from "./Sleeps.js"

testFaults({ withinBounds: 5, beyondBounds: 3, withoutRepair: 3, slow: 5 })
testSleeps(10)
testLogins(5)
