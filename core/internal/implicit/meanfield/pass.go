package meanfield

import (
	"math"

	"qpbf/core/internal/base/kernel"
)

// pass adds the costs of the pairs at the given shares to some unaries, or to nil for none.
// It hands them over span by span, on several threads, and visit may change them.
func (f *field) pass(shares, unary []float32, visit func(from, to int, costs []float32)) (finished bool) {
	f.budget.Spend(f.passWork())
	return f.filter.Visit(shares, f.width, f.budget.Stopped, func(thread, from, to int, sums []float32) {
		costs := f.room(thread, len(sums))
		if unary == nil {
			clear(costs)
		} else {
			copy(costs, unary[from*f.width:])
		}
		f.addProduct(costs, f.dense, sums)
		for i := range f.links {
			l := &f.links[i]
			if l.own == nil {
				clear(sums)
				kernel.Slice(sums, shares, f.width, l.Rows(from, to))
				f.addProduct(costs, l.shared, sums)
				continue
			}
			for p := from; p < to; p++ {
				for k := l.Starts[p]; k < l.Starts[p+1]; k++ {
					f.addProduct(f.row(costs, p-from), l.own[k][0], f.row(shares, int(l.Columns[k])))
				}
			}
		}
		visit(from, to, costs)
	})
}

func (f *field) row(numbers []float32, p int) []float32 { return numbers[p*f.width:][:f.width] }

func (f *field) room(thread, size int) []float32 {
	if len(f.scratch[thread]) < size {
		f.scratch[thread] = make([]float32, size)
	}
	return f.scratch[thread][:size]
}

// addProduct adds to the costs of at most a span what a table makes of the sums of their neighbours' shares.
func (f *field) addProduct(costs []float32, t table, sums []float32) {
	if t.entries == nil {
		addScaled(costs, t.scalar, sums)
		return
	}
	m := f.product.Rows(0, len(costs)/f.width)
	m.Weights = sums
	kernel.Slice(costs, t.entries, f.width, m)
}

// passWork is about the nanoseconds of a pass on one thread, with what is done to the costs.
func (f *field) passWork() int64 {
	numbers, product := int64(f.n)*int64(f.width), int64(f.width)*int64(f.width)/12
	work := 20_000 + f.filter.Work(f.width) + 2*numbers
	if f.dense.entries != nil {
		work += int64(f.n) * product
	}
	for _, l := range f.links {
		switch work += int64(len(l.Columns)) * int64(1+f.width/16); {
		case l.own != nil:
			work += int64(len(l.Columns)) * (20 + product)
		case l.shared.entries != nil:
			work += int64(f.n) * product
		}
	}
	return work
}

// cost is that of one label in a variable's row.
func (f *field) cost(costs []float32, p int, label int32) float32 {
	if f.width == 1 {
		return float32(costs[p] * float32(label))
	}
	return costs[p*f.width+int(label)]
}

// best is the cheapest label of a variable. It is the given one if there is none cheaper.
func (f *field) best(costs []float32, p int, label int32) int32 {
	if f.width == 1 {
		if costs[p] == 0 {
			return label
		}
		return int32(math.Float32bits(costs[p]) >> 31)
	}
	row := costs[p*f.width:][:f.labels]
	least := row[label]
	for a, cost := range row {
		if cost < least {
			label, least = int32(a), cost
		}
	}
	return label
}
