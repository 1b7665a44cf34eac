import { testChurn } from "./SimChurn.js"

testChurn([
  { size: 5, steps: 60, seeds: 20 },
  { size: 12, steps: 80, seeds: 5 },
  { size: 40, steps: 80, seeds: 1 }
])
