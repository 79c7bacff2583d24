package annealing

import (
	"math"
	"unsafe"

	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/search/outlier"
)

// A dense model is Σ linear[u]·x[u] + Σ rows[u][v]·x[u]·x[v] over u < v, in units.
type dense[W kernel.Weight] struct {
	source
	n, stride int
	unit      float64
	density   float64
	spread    float64
	rows      []W
	linear    []float64
	// origin is the replica that is 0 everywhere.
	origin kernel.Replica
	noise  []float32
	// particleModel is nil until bifurcation is allowed.
	particleModel *particleModel
}

// newDense picks the narrowest rows that hold the weights exactly, or round even
// the small ones finely. Memory traffic is what a flip costs.
func newDense(g *view.Graph, from source, stopped func() bool) Model {
	largest, _, grain := g.PairSizes()
	step := func(size, limit float64) float64 { return max(grain, powerAbove(size/limit)) }
	// Half of an int32 is for the sum of a row, and half for the linear term.
	switch short := step(largest, min(math.MaxInt16, float64(1<<30-1)/float64(g.N()+1))); {
	case largest <= math.MaxInt8*grain:
		return fillDense[int8](g, from, grain, stopped)
	case short == grain || short <= outlier.SmallWeight(g)/256:
		return fillDense[int16](g, from, short, stopped)
	}
	profile := g.Profile(stopped)
	if profile == nil {
		return nil
	}
	return fillDense[int32](g, from, step(heaviestLoad(profile)/math.Abs(g.Capacity(1)), 1<<29), stopped)
}

func heaviestLoad(profile *view.Profile) (heaviest float64) {
	for _, node := range profile.Nodes {
		heaviest = max(heaviest, node.Load)
	}
	return heaviest
}

// fillDense rounds the stored weights of g to multiples of step.
func fillDense[W kernel.Weight](g *view.Graph, from source, step float64, stopped func() bool) Model {
	d := &dense[W]{source: from, n: g.N(), stride: strideOf(g.N()), unit: math.Abs(g.Coupling(step)), density: density(g)}
	d.rows, d.linear = matrixOf[W](g, d.unit, stopped), make([]float64, d.n)
	if stopped() {
		return nil
	}
	_, _, grain := g.PairSizes()
	d.exact = d.exact && step == grain
	// The linear terms follow the rounded pairs, so that rounding favours neither label.
	pull := g.Pull()[0] / g.Coupling(1)
	for u, a := range g.Linear() {
		d.linear[u] = a / d.unit
		d.exact = d.exact && isSmallInteger(4*d.linear[u])
		if pull != 0 {
			d.linear[u] += float64(float64(sum(d.row(u))) * pull)
		}
	}
	d.finish()
	return d
}

// width is the bytes of an entry, for counting work. Rows that outliers have
// widened count as narrow ones, so that an outlier does not cost the search its moves.
func (d *dense[W]) width() int {
	if d.outlier > 0 {
		return 1
	}
	return int(unsafe.Sizeof(W(0)))
}

func (d *dense[W]) row(u int) []W { return d.rows[u*d.stride:][:d.n] }

func sum[W kernel.Weight](row []W) (total int64) {
	for _, w := range row {
		total += int64(w)
	}
	return total
}

// finish derives what walkers need from the linear terms.
func (d *dense[W]) finish() {
	d.spread = d.sampleSpread()
	d.origin = kernel.Replica{Field: make([]int32, d.stride), Fraction: make([]float32, d.stride), Sign: make([]float32, d.stride)}
	for u := range d.stride {
		d.origin.Sign[u], d.origin.Fraction[u] = 1, never
		if u < d.n {
			// A term too large for a field decides its variable all the same.
			d.linear[u] = max(-1<<30, min(1<<30, d.linear[u]))
			d.origin.Field[u] = roundHalfEven(d.linear[u])
			d.origin.Fraction[u] = float32(d.linear[u] - float64(d.origin.Field[u]))
		}
	}
	d.noise = make([]float32, d.stride+kernel.LaneNoise)
	for rest := d.noise; len(rest) > 0; {
		rest = rest[copy(rest, Exponentials()):]
	}
}

// never is a gain that no threshold exceeds. It keeps the padding still.
var never = float32(math.Inf(1))

func (d *dense[W]) N() int        { return d.n }
func (d *dense[W]) Replicas() int { return 1 }

func (d *dense[W]) Spread() float64 { return d.spread }

// sampleSpread leaves out the linear terms.
func (d *dense[W]) sampleSpread() float64 {
	var squares, rows float64
	bulk := d.bulk / d.unit
	for u := 0; u < d.n; u += 1 + d.n/16 {
		for _, w := range d.row(u) {
			if size := math.Abs(float64(w)); size <= bulk {
				squares += float64(size * size)
			}
		}
		rows++
	}
	return d.unit * max(1, math.Sqrt(squares/max(1, rows))/2)
}
