import { testFaults } from "./Faults.js"
import { testSleeps } from "./Sleeps.js"

testFaults({ withinBounds: 200, beyondBounds: 40, withoutRepair: 10, slow: 100 })
testSleeps(200)
