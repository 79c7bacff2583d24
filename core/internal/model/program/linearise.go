package program

import (
	"math"
	"slices"

	"qpbf/core/internal/model"
)

// Linearised is an equivalent linear program with at most so many further variables, or nil.
// Each product needs a factor with two values. A row whose products all share one becomes a row for each of its values.
// Any other product gets a variable, which McCormick's inequalities tie to it.
func (p *Program) Linearised(mostVariables int) *Reduction {
	r := Whole(p)
	if p.Linear() {
		return r
	}
	l := linearisation{Program: New(slices.Clone(p.Domains)), standing: map[[2]int32]int32{}, most: p.N() + mostVariables}
	copy(l.Cost, p.Cost)
	l.Constant = p.Constant
	for i, sides := range p.Sides {
		entries, products := slices.Clone(p.Rows.At(int32(i))), p.ProductsOf(int32(i))
		if y := l.sharedFactor(products); y >= 0 {
			l.addConditioned(entries, products, sides, y)
			continue
		}
		for _, t := range products {
			entries = append(entries, Entry{l.variableFor(t), t.Weight})
		}
		if l.failed {
			return nil
		}
		l.AddRow(entries, sides)
	}
	for _, t := range p.ProductsOf(Objective) {
		z := l.variableFor(t)
		l.Cost[z] += t.Weight
	}
	if l.failed {
		return nil
	}
	r.Program = l.Index()
	return r
}

type linearisation struct {
	*Program
	// standing has the variable for each pair of factors.
	standing map[[2]int32]int32
	most     int
	failed   bool
}

// sharedFactor is a binary variable that stands in all the products, or -1.
func (l *linearisation) sharedFactor(products []Product) int32 {
	if len(products) == 0 {
		return -1
	}
	for _, y := range [...]int32{products[0].U, products[0].V} {
		if Binary(l.Domains[y]) && !slices.ContainsFunc(products, func(t Product) bool { return t.U != y && t.V != y }) {
			return y
		}
	}
	return -1
}

func (l *linearisation) addConditioned(entries []Entry, products []Product, sides model.Range, y int32) {
	for value := l.Domains[y].Lower; value <= l.Domains[y].Upper; value++ {
		own := slices.Clone(entries)
		for _, t := range products {
			own = append(own, Entry{t.U + t.V - y, t.Weight * value})
		}
		l.addImplied(y, value, own, sides)
	}
}

// addImplied adds a row that need only hold where the binary variable y has the value.
func (l *linearisation) addImplied(y int32, value int64, entries []Entry, sides model.Range) {
	entries = Merged(entries)
	if k := slices.IndexFunc(entries, func(e Entry) bool { return e.Index == y }); k >= 0 {
		sides = Shifted(sides, -entries[k].Weight*value)
		entries = slices.Delete(entries, k, k+1)
	}
	// away·(y - value) is 1 at the other value.
	reach, away := Reach(entries, l.Domains), l.Domains[y].Lower+l.Domains[y].Upper-2*value
	add := func(excess int64, side model.Range) {
		if float64(float64(max(excess, -excess))*float64(Largest(l.Domains[y])))+float64(Largest(reach)) >= MostReach {
			l.failed = true
			return
		}
		l.AddRow(append(entries, Entry{y, -excess * away}), Shifted(side, -excess*away*value))
	}
	if sides.Upper < reach.Upper {
		add(reach.Upper-sides.Upper, AtMost(sides.Upper))
	}
	if sides.Lower > reach.Lower {
		add(reach.Lower-sides.Lower, AtLeast(sides.Lower))
	}
}

func (l *linearisation) variableFor(t Product) int32 {
	if z, known := l.standing[[2]int32{t.U, t.V}]; known {
		return z
	}
	y, x, z := t.U, t.V, int32(l.N())
	if !Binary(l.Domains[y]) {
		y, x = x, y
	}
	if l.failed = l.failed || !Binary(l.Domains[y]) || l.N() >= l.most; l.failed {
		return 0
	}
	l.Domains, l.Cost = append(l.Domains, Product{U: t.U, V: t.V, Weight: 1}.Reach(l.Domains)), append(l.Cost, 0)
	for value := l.Domains[y].Lower; value <= l.Domains[y].Upper; value++ {
		l.addImplied(y, value, []Entry{{z, 1}, {x, -value}}, Only(0))
	}
	l.standing[[2]int32{t.U, t.V}] = z
	return z
}

// FromZero is the program on how far each variable is above its lowest value. It is nil unless a float64 then holds every sum but for the constant.
func (p *Program) FromZero() *Program {
	lowest, domains := make([]int64, p.N()), make([]model.Range, p.N())
	for u, d := range p.Domains {
		lowest[u], domains[u].Upper = d.Lower, d.Upper-d.Lower
	}
	q, sums := New(domains), p.Sums(lowest)
	shift := func(row int32, entries []Entry) (_ []Entry, fits bool) {
		var size float64
		for _, t := range p.ProductsOf(row) {
			entries, size = append(entries, Entry{t.U, t.Weight * lowest[t.V]}, Entry{t.V, t.Weight * lowest[t.U]}), size+float64(math.Abs(float64(t.Weight))*float64(domains[t.U].Upper)*float64(domains[t.V].Upper))
			if t.U == t.V && domains[t.U].Upper == 1 {
				entries = append(entries, Entry{t.U, t.Weight})
			} else {
				q.AddProduct(row, t.U, t.V, t.Weight)
			}
		}
		for _, e := range entries {
			size += float64(math.Abs(float64(e.Weight)) * float64(max(1, domains[e.Index].Upper)))
		}
		return entries, size < 1<<50
	}
	costs, fits := shift(Objective, p.CostRow())
	for _, e := range costs {
		q.Cost[e.Index] += e.Weight
	}
	for i := 0; i < p.M() && fits; i++ {
		var entries []Entry
		entries, fits = shift(int32(i), slices.Clone(p.Rows.At(int32(i))))
		q.AddRow(entries, Shifted(p.Sides[i], -sums[i]))
	}
	if q.Constant = sums[p.M()]; !fits {
		return nil
	}
	return q.Index()
}
