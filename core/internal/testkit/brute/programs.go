package brute

import (
	"flag"
	"iter"
	"math/rand/v2"
	"slices"

	"qpbf/core/internal/model"
	"qpbf/core/internal/model/program"
)

// mostPoints caps the values of all the variables of a random program together.
const mostPoints = 3000

var salt = flag.Uint64("salt", 0, "draws other random programs")

// Points yields every value of some domains. The list is overwritten.
func Points(domains []model.Range) iter.Seq[[]int64] {
	return func(yield func([]int64) bool) {
		x := make([]int64, len(domains))
		for u, d := range domains {
			x[u] = d.Lower
		}
		for u := 0; u >= 0 && yield(x); {
			for u = len(x) - 1; u >= 0 && x[u] == domains[u].Upper; u-- {
				x[u] = domains[u].Lower
			}
			if u >= 0 {
				x[u]++
			}
		}
	}
}

// RowSum works that of a row, or of the objective, out term by term.
func RowSum(p *program.Program, row int32, x []int64) (sum int64) {
	if row == program.Objective {
		sum = p.Constant
		for u, w := range p.Cost {
			sum += w * x[u]
		}
	} else {
		for _, e := range p.Rows.At(row) {
			sum += e.Weight * x[e.Index]
		}
	}
	for _, t := range p.Products {
		if t.Row == row {
			sum += t.Weight * x[t.U] * x[t.V]
		}
	}
	return sum
}

// Meets reports whether x keeps to the domains and the rows.
func Meets(p *program.Program, x []int64) bool {
	for u, d := range p.Domains {
		if !d.Has(x[u]) {
			return false
		}
	}
	for i, sides := range p.Sides {
		if !sides.Has(RowSum(p, int32(i), x)) {
			return false
		}
	}
	return true
}

// Solutions lists all of a program, and gives their least objective, which is [program.Infinite] if there are none.
func Solutions(p *program.Program) (all [][]int64, least int64) {
	least = program.Infinite
	for x := range Points(p.Domains) {
		if Meets(p, x) {
			all, least = append(all, slices.Clone(x)), min(least, RowSum(p, program.Objective, x))
		}
	}
	return all, least
}

// Programs yields small ones with bits, integers and fixed variables, and with rows of all kinds and scales. About one in six has no solution.
func Programs(count int, quadratic bool) iter.Seq2[*program.Program, *rand.Rand] {
	return func(yield func(*program.Program, *rand.Rand) bool) {
		for seed := range uint64(fewer(count)) {
			rng := rand.New(rand.NewPCG(seed, *salt))
			if !yield(randomProgram(rng, quadratic), rng) {
				return
			}
		}
	}
}

func randomProgram(rng *rand.Rand, quadratic bool) *program.Program {
	var domains []model.Range
	var hidden []int64
	for points, integers := int64(1), rng.IntN(3); ; {
		d := model.Range{Upper: 1}
		if rng.IntN(3) < integers {
			d.Lower = rng.Int64N(9) - 5
			d.Upper = d.Lower + rng.Int64N(8)
		}
		if points *= d.Upper - d.Lower + 1; points > mostPoints {
			break
		}
		domains, hidden = append(domains, d), append(hidden, d.Lower+rng.Int64N(d.Upper-d.Lower+1))
	}
	p, n := program.New(domains), int32(len(domains))
	weights := func() func() int64 {
		size := []int64{1, 3, 10, 100, 1e9}[rng.IntN(5)]
		return func() int64 { return rng.Int64N(2*size+1) - size }
	}
	addProducts := func(row int32, weight func() int64) {
		for first, k := rng.Int32N(n), 0; quadratic && k < rng.IntN(4); k++ {
			p.AddProduct(row, []int32{first, rng.Int32N(n)}[rng.IntN(2)], rng.Int32N(n), weight())
		}
	}
	cost := weights()
	for u := range p.Cost {
		p.Cost[u] = cost()
	}
	p.Constant = cost()
	addProducts(program.Objective, cost)
	for range 1 + rng.IntN(6) {
		weight := weights()
		var entries []program.Entry
		for range 1 + rng.IntN(2*int(n)) {
			entries = append(entries, program.Entry{Index: rng.Int32N(n), Weight: weight()})
		}
		row := p.AddRow(entries, model.Range{})
		addProducts(row, weight)
		sum, room := RowSum(p, row, hidden), weight()
		if room = max(room, -room); rng.IntN(8) == 0 {
			sum += 3 * weight()
		}
		p.Sides[row] = []model.Range{program.AtMost(sum + room), program.AtLeast(sum - room), program.AtMost(sum), {Lower: sum - room, Upper: sum + room}, program.Only(sum)}[rng.IntN(5)]
	}
	return p.Index()
}
