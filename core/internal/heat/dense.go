package heat

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/kernel"
)

// A dense model is Σ linear[u]·x[u] + Σ rows[u][v]·x[u]·x[v] over u < v, in units.
type dense[W kernel.Weight] struct {
	n, stride int
	unit      float64
	density   float64
	exact     bool
	rows      []W
	linear    []float64
	// origin is the replica that is 0 everywhere.
	origin kernel.Replica
	noise  []float32
}

// newDense picks the narrowest rows that hold the weights exactly, or round even
// the small ones finely. Memory traffic is what a flip costs.
func newDense(f *core.Function, stopped func() bool) Model {
	largest, _, grain := f.PairSizes()
	step := func(limit float64) float64 { return max(grain, powerAbove(largest/limit)) }
	// Half of an int32 is for the sum of a row, and half for the linear term.
	widest := float64(1<<30-1) / float64(f.N()+1)
	switch short := step(min(math.MaxInt16, widest)); {
	case largest <= math.MaxInt8*grain:
		return fillDense[int8](f, grain, stopped)
	case short == grain || short <= smallWeight(f)/256:
		return fillDense[int16](f, short, stopped)
	}
	return fillDense[int32](f, step(widest), stopped)
}

func newMatrix[W kernel.Weight](n int, unit float64) *dense[W] {
	stride := (n + kernel.RowBlock - 1) / kernel.RowBlock * kernel.RowBlock
	return &dense[W]{n: n, stride: stride, unit: unit, rows: allocate[W](stride * stride), linear: make([]float64, n)}
}

// fillDense rounds the pairs of f to multiples of step.
func fillDense[W kernel.Weight](f *core.Function, step float64, stopped func() bool) Model {
	product := productWeight(f)
	d := newMatrix[W](f.N(), step*math.Abs(product))
	d.density = density(f)
	scale, mirrorByPairs := product/d.unit, d.density < 0.25
	for u := range d.n {
		if stopped() {
			return nil
		}
		others, weights := f.Row(u)
		row := d.row(u)
		weights = weights[:len(others)]
		for k, v := range others {
			row[v] = W(roundHalfEven(weights[k] * scale))
		}
		if mirrorByPairs {
			for _, v := range others {
				d.rows[int(v)*d.stride+u] = row[v]
			}
		}
	}
	if !mirrorByPairs && !d.mirror(stopped) {
		return nil
	}
	_, _, grain := f.PairSizes()
	d.exact = step == grain
	for u, a := range f.Linear() {
		d.linear[u] = a / d.unit
		d.exact = d.exact && isWhole(4*d.linear[u])
		if f.Form() == core.Cut {
			d.linear[u] -= float64(sum(d.row(u))) / 2
		}
	}
	d.finish()
	return d
}

// mirror copies the upper triangle to the lower one, in strips that stay in the cache.
func (d *dense[W]) mirror(stopped func() bool) bool {
	const strip = 64
	for first := 0; first < d.n; first += strip {
		if stopped() {
			return false
		}
		for v := first + 1; v < d.n; v++ {
			at := first*d.stride + v
			out := d.row(v)[first:min(v, first+strip)]
			for k := range out {
				out[k] = d.rows[at]
				at += d.stride
			}
		}
	}
	return true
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
	for len(d.noise) < d.stride+kernel.LaneNoise {
		d.noise = append(d.noise, exponentials()...)
	}
}

// never is a gain that no threshold exceeds. It keeps the padding still.
var never = float32(math.Inf(1))

func (d *dense[W]) Exact() bool   { return d.exact }
func (d *dense[W]) N() int        { return d.n }
func (d *dense[W]) Replicas() int { return 1 }

// Spread leaves out the linear terms, and samples the rows.
func (d *dense[W]) Spread() float64 {
	var squares, rows float64
	for u := 0; u < d.n; u += 1 + d.n/16 {
		for _, w := range d.row(u) {
			squares += float64(float64(w) * float64(w))
		}
		rows++
	}
	return d.unit * max(1, math.Sqrt(squares/max(1, rows))/2)
}
