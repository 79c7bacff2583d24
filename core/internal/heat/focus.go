package heat

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/kernel"
)

// A focus is a dense model whose walkers move only its undecided variables,
// until they are quenched. Their matrix is smaller, so each flip costs less.
type focus[W kernel.Weight] struct {
	*dense[W]
	inner     *dense[W]
	variables []int
	// base holds the other variables' labels.
	base *denseWalker[W]
}

// Focus does nothing for a sparse model, which visits all variables at one cost.
func (s *sparse) Focus([]core.Labeling, float64, *Effort) Model { return s }

func (d *dense[W]) Focus(samples []core.Labeling, margin float64, effort *Effort) Model {
	const worthwhile = 0.7
	if len(samples) == 0 || float64(Differences(samples[0], samples[len(samples)-1])) > worthwhile/3*float64(d.n) {
		return d
	}
	// firmness is the least that leaving the first sample's label costs in any sample.
	f := &focus[W]{dense: d, base: d.newWalker(effort)}
	firmness := slices.Repeat([]float64{math.Inf(1)}, d.n)
	for _, x := range slices.Backward(samples) {
		f.base.Set(0, x)
		for u, label := range samples[0] {
			firmness[u] = min(firmness[u], f.base.field(u)*float64(1-2*int(label)))
		}
	}
	for u, cost := range firmness {
		if cost*d.unit < margin {
			f.variables = append(f.variables, u)
		}
	}
	if len(f.variables) == 0 || float64(len(f.variables)) > worthwhile*float64(d.n) || !f.gather(effort) {
		return d
	}
	return f
}

// gather copies the undecided variables' rows. It reports whether it finished.
func (f *focus[W]) gather(effort *Effort) bool {
	f.inner = newMatrix[W](len(f.variables), f.unit)
	// With the undecided variables at 0, their fields are the inner linear terms.
	cleared, x := f.base.clone(effort), f.base.Labeling(0)
	for _, u := range f.variables {
		x[u] = 0
	}
	cleared.Set(0, x)
	for k, u := range f.variables {
		if effort.Stopped() {
			return false
		}
		from, to := f.row(u), f.inner.row(k)[:len(f.variables)]
		for i, v := range f.variables {
			to[i] = from[v]
		}
		f.inner.linear[k] = cleared.field(u)
	}
	f.inner.finish()
	effort.Work += int64(f.inner.n * f.inner.n)
	return true
}

// A focusWalker moves the inner model, and follows in the whole one when it must.
type focusWalker[W kernel.Weight] struct {
	*denseWalker[W]
	focus *focus[W]
	whole *denseWalker[W]
}

func (f *focus[W]) NewWalker(effort *Effort) Walker {
	return &focusWalker[W]{denseWalker: f.inner.newWalker(effort), focus: f, whole: f.base.clone(effort)}
}

func (w *focusWalker[W]) Set(_ int, x core.Labeling) {
	y := make(core.Labeling, len(w.focus.variables))
	for k, u := range w.focus.variables {
		y[k] = x[u]
	}
	w.denseWalker.Set(0, y)
}

func (w *focusWalker[W]) Quench() {
	w.denseWalker.Quench()
	x := w.focus.base.Labeling(0)
	for k, u := range w.focus.variables {
		x[u] = w.label(k)
	}
	w.whole.Set(0, x)
	w.whole.Quench()
}

// Labeling and Energies are those of the last Quench.
func (w *focusWalker[W]) Labeling(int) core.Labeling { return w.whole.Labeling(0) }
func (w *focusWalker[W]) Energies() []float64        { return w.whole.Energies() }
