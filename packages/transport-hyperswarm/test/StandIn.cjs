// Puts the address in STAND_IN in place of hyperdht's public nodes, so that a broken guard would still reach no other.
require("hyperdht").BOOTSTRAP.splice(0, Number.POSITIVE_INFINITY, process.env.STAND_IN)
