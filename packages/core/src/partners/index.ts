export { type PartnerOptions, type Partners, type Place, seekPartners } from "./Partners.js"
