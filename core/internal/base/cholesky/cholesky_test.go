package cholesky

import (
	"math"
	"math/big"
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
				m.Reset(n, order, budget.Paced(budget.Never))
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

// Each matrix is a rounded product of rank n-1, so its least eigenvalue is about 0 and has either sign.
func TestTheShiftCoversWhatRoundingHides(t *testing.T) {
	const n = 4
	var m Matrix
	hidden := 0
	for seed := range uint64(1000) {
		rng := rand.New(rand.NewPCG(seed, 2))
		factor, exponent := mat.NewDense(n, n-1, nil), []int{0, -1065}[seed%2]
		factor.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, factor)
		var entries mat.Dense
		entries.Mul(factor, factor.T())
		entries.Apply(func(_, _ int, w float64) float64 { return math.Ldexp(w, exponent) }, &entries)
		m.Reset(n, nil, budget.Paced(budget.Never))
		for u := range n {
			for v := range u + 1 {
				m.Add(int32(u), int32(v), entries.At(u, v))
			}
		}
		shift, proven := m.Prove(1, budget.Never)
		if proven && !definite(&entries, shift) {
			t.Fatalf("seed %d: an eigenvalue is below %v", seed, -shift)
		}
		if proven && !definite(&entries, 0) {
			hidden++
		}
	}
	if hidden == 0 {
		t.Error("rounding hid no negative eigenvalue")
	}
}

// definite reports, by exact elimination on the lower triangle, whether all eigenvalues are above -shift.
func definite(a *mat.Dense, shift float64) bool {
	n, _ := a.Dims()
	rows := make([][]big.Rat, n)
	for u := range rows {
		rows[u] = make([]big.Rat, u+1)
		for v := range rows[u] {
			rows[u][v].SetFloat64(a.At(u, v))
		}
		rows[u][u].Add(&rows[u][u], new(big.Rat).SetFloat64(shift))
	}
	for k := range rows {
		if rows[k][k].Sign() <= 0 {
			return false
		}
		for u := k + 1; u < n; u++ {
			for v := k + 1; v <= u; v++ {
				product := new(big.Rat).Mul(&rows[u][k], &rows[v][k])
				rows[u][v].Sub(&rows[u][v], product.Quo(product, &rows[k][k]))
			}
		}
	}
	return true
}
