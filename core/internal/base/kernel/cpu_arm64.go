package kernel

// Go runs on no arm64 processor that lacks NEON.
var supported = []Set{Generic, NEON}
