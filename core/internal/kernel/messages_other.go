//go:build !amd64

package kernel

var gather, scatter = gatherGeneric, scatterGeneric
