//go:build !amd64

package kernel

func sweepRowsVector[W Weight](rows []W, r *Replica, noise []float32, from, to int, temperature float32) (float64, int) {
	return sweepRowsGeneric(rows, r, noise, from, to, temperature)
}

var sweepLanesVector = sweepLanesGeneric
