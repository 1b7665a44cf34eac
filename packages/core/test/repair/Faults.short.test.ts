import { testFaults } from "./Faults.js"

testFaults({ withinBounds: 5, beyondBounds: 3, withoutRepair: 3, slow: 5 })
