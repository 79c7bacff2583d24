package meanfield

import (
	"math"
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/base/parallel"
	"qpbf/core/internal/implicit/gaussian"
	"qpbf/internal/numbers"
	"qpbf/internal/stated"
)

// Finite costs are held below heaviest, in units. A label that is forbidden, or only fills up a row, costs banned.
const heaviest, banned = 0x1p40, 0x1p60

// A field is a model in single precision, up to a constant. It gives each label of each variable its cost, from the others' shares of their labels.
type field struct {
	// Each variable has width numbers: 1 for two labels, and otherwise one for each label and some to fill up.
	n, labels, width int
	// unit is the range of what a typical variable's pairs can add to its costs. Temperatures are multiples of it.
	unit  float64
	unary []float32
	// plain is the unaries before two labels have had a part of the pairs added to them.
	plain []float32
	links []links

	filter *gaussian.Filter
	// dense is the table of the filter's couplings.
	dense table
	// With two labels, the second costs alone times the sum of a variable's couplings.
	alone float32
	// attracts is set if there are only Gaussians that draw equal labels together. Variables that move at once then never overshoot.
	attracts bool
	grid     stated.Grid

	threads int
	budget  *budget.Budget
	// product has a row for each variable of a span, in which the columns are the labels.
	product kernel.Sparse
	scratch [][]float32
}

// newField is nil if the budget ran out.
func newField(m *stated.GridModel, filter *gaussian.Filter, b *budget.Budget) *field {
	f := &field{grid: m.Grid, n: m.N(), labels: m.Labels, width: 1, filter: filter, threads: filter.Threads(), budget: b, scratch: make([][]float32, filter.Threads())}
	if f.labels > 2 {
		f.width = (f.labels + kernel.Group - 1) / kernel.Group * kernel.Group
	}
	paced := budget.Paced(b.Stopped)
	dense, neighbours := read(m.Gaussians.Table, f.labels, m.Sign), surveyNeighbours(m, paced)
	if f.unit = neighbours.typical + float64(filter.Unit*filter.Strength*dense.size); f.unit < 0x1p-1000 {
		f.unit = max(0x1p-1000, widestUnary(m, paced))
	}
	if b.Stopped() || !f.readUnaries(m) {
		return nil
	}
	if f.plain = f.unary; f.width == 1 {
		f.plain = slices.Clone(f.unary)
	}
	var penalty float64
	if neighbours.forbids {
		penalty = 4 * (min(heaviest, (neighbours.heaviest+widestUnary(m, paced))/f.unit) + 1)
	}
	f.link(m, neighbours.shared, penalty, paced)
	if filter.Strength > 0 {
		f.couple(dense, filter.Unit/f.unit)
	}
	f.attracts = len(f.links) == 0 && attracts(m, f.dense)
	for k := range gaussian.Span(f.width) * f.width {
		if f.product.Columns = append(f.product.Columns, int32(min(k%f.width, f.labels-1))); k%f.width == 0 {
			f.product.Starts = append(f.product.Starts, int32(k))
		}
	}
	if f.product.Starts = append(f.product.Starts, int32(len(f.product.Columns))); b.Stopped() {
		return nil
	}
	return f
}

func attracts(m *stated.GridModel, dense table) bool {
	return dense.entries == nil && !slices.ContainsFunc(m.Gaussians.Weights, func(w float64) bool { return w*float64(dense.scalar) > 0 })
}

// widestUnary is the largest range of one variable's finite costs.
func widestUnary(m *stated.GridModel, paced func(int) bool) (widest float64) {
	costs := make([]float64, m.Labels)
	for at := 0; at < m.Unaries.Costs.Len() && !paced(4*m.Labels); at += m.Labels {
		numbers.Read(costs, m.Unaries.Costs, at)
		widest = max(widest, read(costs, m.Labels, 1).size)
	}
	return widest
}

// inSpans shares the variables among the threads.
func (f *field) inSpans(do func(from, to int)) (finished bool) {
	return parallel.Ranges(f.threads, f.n, gaussian.Span(f.width), f.budget.Stopped, func(_, from, to int) { do(from, to) })
}

func (f *field) readUnaries(m *stated.GridModel) (finished bool) {
	f.unary = make([]float32, f.n*f.width)
	perUnit := m.Sign / f.unit
	finished = f.inSpans(func(from, to int) {
		var two [2]float32
		costs := make([]float64, f.labels)
		for p := from; p < to; p++ {
			row := two[:]
			if !m.Unaries.Costs.Absent() {
				numbers.Read(costs, m.Unaries.Costs, p*f.labels)
			}
			if f.width > 1 {
				row = f.unary[p*f.width:][:f.width]
			}
			base := float64(m.Sign * leastOf(costs, m.Sign))
			for a, cost := range costs {
				if extra := (cost - base) * perUnit; cost > math.MaxFloat64 {
					row[a] = banned
				} else if row[a] = float32(extra); extra > heaviest {
					row[a] = heaviest
				}
			}
			for a := f.labels; a < len(row); a++ {
				row[a] = banned
			}
			if f.width == 1 {
				f.unary[p] = two[1] - two[0]
			}
		}
	})
	for k, p := range m.Observed {
		row, label := f.unary[int(p)*f.width:][:f.width], int(m.Evidence[k])
		for a := range row {
			row[a] = banned
		}
		if f.width > 1 {
			row[label] = 0
		} else if label == 1 {
			row[0] = -banned
		}
	}
	return finished
}

// leastOf is the least cost under a sign that is not forbidden, or +Inf.
func leastOf(costs []float64, sign float64) float64 {
	least := math.Inf(1)
	for _, cost := range costs {
		if cost <= math.MaxFloat64 {
			least = min(least, sign*cost)
		}
	}
	return least
}

func (f *field) couple(r reading, factor float64) {
	if r.size == 0 {
		return
	}
	if f.dense = r.table(f.width, false, factor, 0); f.width > 1 {
		return
	}
	f.alone = float32(r.cost(1, 0, factor, 0) - r.cost(0, 0, factor, 0))
	f.filter.Visit(ones(f.n), 1, f.budget.Stopped, func(_, from, to int, sums []float32) { addScaled(f.unary[from:to], f.alone, sums) })
}

func addScaled(out []float32, weight float32, in []float32) {
	kernel.Accumulate(out, 1, in, []kernel.Tap{{Weight: weight}})
}

func ones(count int) []float32 { return slices.Repeat([]float32{1}, count) }
