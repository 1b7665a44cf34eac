import { describeMesh } from "./Mesh.js"

describeMesh("public")
