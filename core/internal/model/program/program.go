// Package program holds an integer program: variables with integer values, and an objective
// and rows of degree at most two. All its numbers are integers, so no sum rounds.
package program

import (
	"cmp"
	"slices"

	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/model"
)

const (
	// Infinite stands for a side that is absent.
	Infinite = 1 << 62
	// MostReach bounds the sizes of the terms of a row, or of the objective, added up at any values.
	MostReach = 1 << 59
	// Objective is the row of a product that is a cost.
	Objective = -1
)

// An Entry is a weight in a row, with its variable, or in a column, with its row.
type Entry struct {
	Index  int32
	Weight int64
}

// A Product adds Weight·x[U]·x[V] to a row or to the [Objective]. U is at most V.
type Product struct {
	Row, U, V int32
	Weight    int64
}

// A Program is read-only once [Program.Index] has been called.
type Program struct {
	Domains []model.Range
	// The objective is Constant, plus each Cost times its variable, plus its products.
	Cost     []int64
	Constant int64
	Sides    []model.Range
	// Rows and Columns have the same entries, none of them twice or of weight 0.
	Rows, Columns lists.Of[Entry]
	// Products are in the order of their rows.
	Products []Product
}

// New has these variables, which cost nothing, and no rows.
func New(domains []model.Range) *Program {
	return &Program{Domains: domains, Cost: make([]int64, len(domains)), Rows: lists.Of[Entry]{Start: []int{0}}}
}

// N is the number of variables.
func (p *Program) N() int { return len(p.Domains) }

// M is the number of rows.
func (p *Program) M() int { return len(p.Sides) }

// Size counts the variables, rows and terms.
func (p *Program) Size() int { return p.N() + p.M() + len(p.Rows.Items) + len(p.Products) }

// Linear reports whether there are no products.
func (p *Program) Linear() bool { return len(p.Products) == 0 }

// Indifferent reports whether the objective is a constant.
func (p *Program) Indifferent() bool {
	return len(p.ProductsOf(Objective)) == 0 && !slices.ContainsFunc(p.Cost, func(w int64) bool { return w != 0 })
}

// Binary reports whether a domain has two values.
func Binary(d model.Range) bool { return d.Upper-d.Lower == 1 }

// Fixed reports whether it has one.
func Fixed(d model.Range) bool { return d.Upper == d.Lower }

// AddRow copies entries, which may repeat and come in any order, and returns the row's number.
func (p *Program) AddRow(entries []Entry, sides model.Range) int32 {
	from := len(p.Rows.Items)
	own := append(p.Rows.Items, entries...)
	p.Rows.Items = own[:from+len(Merged(own[from:]))]
	p.Rows.Start, p.Sides = append(p.Rows.Start, len(p.Rows.Items)), append(p.Sides, sides)
	return int32(len(p.Sides) - 1)
}

// Merged sorts entries in place, adds up those with one index, and drops those of weight 0.
func Merged(entries []Entry) []Entry {
	if byIndex := func(a, b Entry) int { return cmp.Compare(a.Index, b.Index) }; !slices.IsSortedFunc(entries, byIndex) {
		slices.SortFunc(entries, byIndex)
	}
	merged := entries[:0]
	for _, e := range entries {
		if last := len(merged) - 1; last >= 0 && merged[last].Index == e.Index {
			merged[last].Weight += e.Weight
		} else {
			merged = append(merged, e)
		}
	}
	return slices.DeleteFunc(merged, func(e Entry) bool { return e.Weight == 0 })
}

// AddProduct adds w·x[u]·x[v] to a row.
func (p *Program) AddProduct(row, u, v int32, w int64) {
	p.Products = append(p.Products, Product{row, min(u, v), max(u, v), w})
}

// Index merges the products and lists the columns. It returns p.
func (p *Program) Index() *Program {
	order := func(a, b Product) int {
		return cmp.Or(cmp.Compare(a.Row, b.Row), cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V))
	}
	if !slices.IsSortedFunc(p.Products, order) {
		slices.SortFunc(p.Products, order)
	}
	merged := p.Products[:0]
	for _, t := range p.Products {
		if last := len(merged) - 1; last >= 0 && order(merged[last], t) == 0 {
			merged[last].Weight += t.Weight
		} else {
			merged = append(merged, t)
		}
	}
	p.Products = slices.DeleteFunc(merged, func(t Product) bool { return t.Weight == 0 })
	p.Columns = lists.Gather(p.N(), func(add func(int32, Entry)) {
		for i := range int32(p.M()) {
			for _, e := range p.Rows.At(i) {
				add(e.Index, Entry{i, e.Weight})
			}
		}
	})
	return p
}

// Extended is a copy to which rows and variables can be added.
func (p *Program) Extended() *Program {
	return &Program{
		Domains: slices.Clip(p.Domains), Cost: slices.Clip(p.Cost), Constant: p.Constant, Sides: slices.Clip(p.Sides),
		Rows: lists.Of[Entry]{Start: slices.Clip(p.Rows.Start), Items: slices.Clip(p.Rows.Items)}, Products: slices.Clone(p.Products),
	}
}

// ProductsOf has those of one row.
func (p *Program) ProductsOf(row int32) []Product {
	first := func(row int32) int {
		at, _ := slices.BinarySearchFunc(p.Products, row, func(t Product, row int32) int { return cmp.Compare(t.Row, row) })
		return at
	}
	return p.Products[first(row):first(row+1)]
}

// CostRow has the costs that are not 0.
func (p *Program) CostRow() (entries []Entry) {
	for u, w := range p.Cost {
		if w != 0 {
			entries = append(entries, Entry{int32(u), w})
		}
	}
	return entries
}

// Sums has the sum of each row at x, and last the objective.
func (p *Program) Sums(x []int64) []int64 {
	m := p.M()
	sums := make([]int64, m+1)
	sums[m] = p.Constant
	for u, value := range x {
		if value != 0 {
			sums[m] += p.Cost[u] * value
			for _, e := range p.Columns.At(int32(u)) {
				sums[e.Index] += e.Weight * value
			}
		}
	}
	for _, t := range p.Products {
		sums[p.Slot(t.Row)] += t.Weight * x[t.U] * x[t.V]
	}
	return sums
}

// Slot is the place of a row, or of the objective, in [Program.Sums].
func (p *Program) Slot(row int32) int32 {
	if row == Objective {
		return int32(p.M())
	}
	return row
}

// Excess is how far a sum is outside some sides.
func Excess(sides model.Range, sum int64) int64 { return max(0, sides.Lower-sum, sum-sides.Upper) }

// Evaluate gives the objective at x, and how far x is from meeting the rows.
func (p *Program) Evaluate(x []int64) (objective int64, v model.Violation) {
	sums := p.Sums(x)
	for i, sides := range p.Sides {
		if excess := Excess(sides, sums[i]); excess > 0 {
			largest := int64(1)
			for _, e := range p.Rows.At(int32(i)) {
				largest = max(largest, e.Weight, -e.Weight)
			}
			v.Broken, v.Excess = v.Broken+1, v.Excess+float64(excess)/float64(largest)
		}
	}
	return sums[p.M()], v
}
