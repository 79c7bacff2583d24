package stated

import (
	"cmp"
	"errors"
	"slices"
	"sync"

	"qpbf/internal/dualtree"
	"qpbf/internal/portable"
)

// Gaussians join every two variables p and q of a grid. They add Table[x[p], x[q]] times
// Σ weight·exp(-‖f[p] - f[q]‖²/2) over some kernels, each of which gives the variables features f.
type Gaussians struct {
	// Table is symmetric and finite.
	Table PairTable
	// Features has each kernel's together, and within those each variable's.
	Features []float64
	Weights  []float64
	onGrid
	// trees are built for the first estimate.
	trees func() []*dualtree.Tree
}

// Dimensions is the number of features that a kernel gives a variable.
func (t *Gaussians) Dimensions() int { return len(t.Features) / max(1, len(t.Weights)*t.grid.N()) }

// Kernel has the features of the k-th kernel.
func (t *Gaussians) Kernel(k int) []float64 {
	size := len(t.Features) / len(t.Weights)
	return t.Features[k*size:][:size]
}

func (t *Gaussians) kind() string { return "gaussians" }

func (t *Gaussians) fields() []field {
	return []field{{"table", (*[]float64)(&t.Table)}, {"features", &t.Features}, {"feature_weights", &t.Weights}}
}

func (t *Gaussians) check(d *domains) error {
	if err := t.bind(d, t.listAll); err != nil {
		return err
	}
	t.trees = sync.OnceValue(t.buildTrees)
	labels, kernels := t.grid.Labels, float64(len(t.Weights))
	if slices.ContainsFunc(t.Table, forbids) {
		return errors.New(`the array "table" holds +Inf, which "features" cannot weigh`)
	}
	if err := cmp.Or(
		checkFactors("table", t.Table, float64(mark(t.Table != nil))*float64(labels)*float64(labels)),
		checkFactors("features", t.Features, kernels*float64(d.n)*float64(t.Dimensions())),
		checkFactors("feature_weights", t.Weights, kernels),
	); err != nil {
		return err
	}
	for k, cost := range t.Table {
		if cost != t.Table.At(k%labels, k/labels, labels) {
			return errors.New(`the array "table" must be symmetric, since "features" join the variables in no order`)
		}
	}
	return nil
}

// Coupling is the weight of the table on two variables. It is the same on every processor.
func (t *Gaussians) Coupling(p, q int) (w float64) {
	d := t.Dimensions()
	for k, weight := range t.Weights {
		var square float64
		features := t.Kernel(k)
		for j, f := range features[p*d:][:d] {
			apart := f - features[q*d+j]
			square += float64(apart * apart)
		}
		if square < dualtree.Farthest {
			w += float64(weight * portable.Exp(-square/2))
		}
	}
	return w
}

func (t *Gaussians) addEnergy(s *sum, d *domains, values []int64) {
	if t.addDecimals(s, d, values) {
		return
	}
	if s.mayEstimate {
		s.add(t.estimate(values, s.running))
		return
	}
	for p, a := range values {
		for q, b := range values[:p] {
			if cost := t.Table.At(int(a), int(b), t.grid.Labels); cost != 0 {
				s.addTimes(cost, t.Coupling(p, q), 1)
			}
		}
	}
}

func (t *Gaussians) listAll(out listing) {
	add := t.Table.scaled(t.grid.Labels, out)
	for p := 0; p < t.grid.N() && len(t.Weights) > 0; p++ {
		for q := p + 1; q < t.grid.N(); q++ {
			add(p, q, t.Coupling(p, q))
		}
	}
}

func (t *Gaussians) pairs() float64 {
	n := float64(t.grid.N())
	return float64(min(1, len(t.Weights))) * n * (n - 1) / 2
}

func (t *Gaussians) count(l *lowering) { t.Table.count(l, t.grid.Labels, t.pairs()) }
