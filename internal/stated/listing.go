package stated

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"qpbf/internal/exact"
	"qpbf/internal/numbers"
)

// A listing hears terms one by one. They add up, without rounding, to those that were listed.
type listing struct {
	product func(u, v int32, w float64)
	// table must keep neither list.
	table func(energies []float64, scope ...int32)
	// lost hears the sizes of fractions that are too small for a product of their own.
	lost func(size float64)
}

// onGrid gives terms on a grid what follows from listing them.
type onGrid struct {
	grid Grid
	list func(listing)
	// listed holds them as products or as tables. It is made only for a lowering that rounds.
	listed func() terms
}

// bind is the start of a check.
func (t *onGrid) bind(d *domains, list func(listing)) error {
	if d.shape == nil {
		return errNoGrid
	}
	t.grid, t.list = d.grid(), list
	t.listed = sync.OnceValue(func() terms {
		products, tables := new(Products), new(Tables)
		list(listing{
			product: func(u, v int32, w float64) { products.Add(int(u), int(v), w) },
			table: func(energies []float64, scope ...int32) {
				number, _ := tables.add(table{arity: len(scope), energies: energies}) // The energies were checked.
				tables.uses, tables.scopes = append(tables.uses, int32(number)), append(tables.scopes, scope...)
			},
			lost: func(float64) {},
		})
		if len(tables.uses) > 0 {
			return tables
		}
		return products
	})
	return nil
}

func (t *onGrid) degree() int { return 2 }

func (t *onGrid) eachRange(d *domains, visit func(termRange)) { t.listed().eachRange(d, visit) }

func (t *onGrid) mapped(change func(float64) float64) terms { return t.listed().mapped(change) }

func (t *onGrid) lower(l *lowering) {
	t.list(listing{
		product: func(u, v int32, w float64) { l.multiplyOut(l.factor(u), l.factor(v), l.weigh(w)) },
		table: func(energies []float64, scope ...int32) {
			l.addTable(table{arity: len(scope), energies: energies}, scope)
		},
		lost: func(size float64) {
			l.fractional, l.rounding = true, l.rounding+float64(size*float64(t.grid.Labels)*float64(t.grid.Labels))
		},
	})
	l.checkSize()
}

// addDecimals adds their energy if the sum is of decimals, which only listed numbers are taken for.
func (t *onGrid) addDecimals(s *sum, d *domains, values []int64) (added bool) {
	if s.places > 0 {
		t.listed().addEnergy(s, d, values)
	}
	return s.places > 0
}

// A PairTable has the cost of each two labels, of which the second changes fastest.
// nil is the Potts table, which has 0 where they are equal and 1 elsewhere.
type PairTable []float64

// At is the cost of a and b, among so many labels.
func (t PairTable) At(a, b, labels int) float64 {
	if t == nil {
		return float64(mark(a != b))
	}
	return t[a*labels+b]
}

func (t PairTable) entries(labels int) []float64 {
	if t != nil {
		return t
	}
	potts := slices.Repeat([]float64{1}, labels*labels)
	for a := range labels {
		potts[a*labels+a] = 0
	}
	return potts
}

// scaled lists multiples of the table. What rounding a product loses is a second table.
func (t PairTable) scaled(labels int, out listing) func(u, v int, w float64) {
	entries := sync.OnceValue(func() []float64 { return t.entries(labels) })
	var high, low []float64
	return func(u, v int, w float64) {
		if w == 0 {
			return
		}
		rounded := false
		high, low = high[:0], low[:0]
		for _, cost := range entries() {
			parts := [2]float64{cost}
			if !forbids(cost) {
				parts = exact.TwoProduct(w, cost)
			}
			high, low, rounded = append(high, parts[0]), append(low, parts[1]), rounded || parts[1] != 0
		}
		if out.table(high, int32(u), int32(v)); rounded {
			out.table(low, int32(u), int32(v))
		}
	}
}

// count adds the lowering of so many multiples of the table.
func (t PairTable) count(l *lowering, labels int, uses float64) {
	if labels <= 2 || uses == 0 {
		l.size.Pairs += uses
		return
	}
	l.size.Entries += uses * float64(labels) * float64(labels)
	if l.checkSize(); l.err != nil {
		l.size.Pairs += uses * float64(labels) // That is what the Potts table takes, and others take more.
		return
	}
	each := l.rehearse(func(l *lowering) {
		l.addTable(table{arity: 2, energies: t.entries(labels)}, []int32{0, int32(min(1, l.n-1))})
	})
	l.size.add(Size{Pairs: uses * each.Pairs, Constraints: uses * each.Constraints})
}

// largestFactor bounds the numbers that a term on a grid multiplies, so that no product of three overflows.
const largestFactor = 1e80

// checkNumbers is [checkList] for a slice.
func checkNumbers(name string, values []float64, count float64, largest float64, mayForbid bool) error {
	return checkList(name, numbers.Of(values), count, largest, mayForbid)
}

// checkList says why a list is not so many numbers of at most that size. +Inf passes if it may forbid.
func checkList(name string, list numbers.List, count float64, largest float64, mayForbid bool) error {
	if float64(list.Len()) != count {
		return fmt.Errorf("the array %q has %d numbers, and needs %.0f", name, list.Len(), count)
	}
	if !list.Type().IsFloat() {
		return nil
	}
	if s := list.Summary(); !s.Invalid && s.Largest() <= largest && (mayForbid || !s.Infinite) {
		return nil
	}
	for k := range list.Len() {
		switch x := list.At(k); {
		case math.Abs(x) <= largest, mayForbid && forbids(x):
		case math.IsNaN(x) || math.IsInf(x, 0):
			return fmt.Errorf("the array %q holds %v at the flat index %d, which is not a finite number", name, x, k)
		default:
			return fmt.Errorf("the array %q holds %v at the flat index %d, and a size above %g could overflow", name, x, k, largest)
		}
	}
	return nil
}

// checkFactors is for finite numbers that are multiplied.
func checkFactors(name string, values []float64, count float64) error {
	return checkNumbers(name, values, count, largestFactor, false)
}

func checkIndices(name string, indices []int32, n int) error {
	for k, u := range indices {
		if uint(u) >= uint(n) {
			return fmt.Errorf("the array %q, at the flat index %d: %w", name, k, checkIndex(int(u), n))
		}
	}
	return nil
}
