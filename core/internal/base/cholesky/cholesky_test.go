package cholesky

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/exact/elimination"
	"qpbf/core/internal/testkit/brute"
)

func TestTheProofTurnsAtTheLeastEigenvalue(t *testing.T) {
	var m Matrix
	for seed, n := range []int{1, 2, 15, 16, 17, 40, 100, 150, 150, 600} {
		if n > 200 && testing.Short() {
			continue
		}
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		g, dense := brute.Signed(rng, n, 3*n), mat.NewSymDense(n, nil)
		for _, e := range g.Edges {
			dense.SetSym(int(e.U), int(e.V), e.Weight.Float()*0x1p-20)
		}
		var spectrum mat.EigenSym
		if !spectrum.Factorize(dense, false) {
			t.Fatal("there are no eigenvalues")
		}
		for _, order := range []*elimination.Order{nil, elimination.Eliminating(g, 8, budget.Never), elimination.Eliminating(g, n, budget.Never)} {
			for _, margin := range []float64{1e-9, -1e-9} {
				m.Reset(n, order)
				for _, e := range g.Edges {
					m.Add(e.U, e.V, dense.At(int(e.U), int(e.V)))
				}
				for u := range int32(n) {
					m.Add(u, u, margin-slices.Min(spectrum.Values(nil)))
				}
				if shift, proven := m.Prove(3, budget.Never); proven != (margin > 0) || proven && !(shift > 0 && shift < 1e-8) {
					t.Errorf("n %d, margin %v, sparse %v: proven is %v with a shift of %v", n, margin, order != nil, proven, shift)
				}
			}
		}
	}
}
