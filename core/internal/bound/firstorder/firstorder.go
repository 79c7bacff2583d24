// Package firstorder solves the linear relaxation of a program roughly, with nothing but products of its matrix and vectors. It is the primal-dual hybrid
// gradient method with diagonal steps (Pock and Chambolle 2011), Halpern's averaging, reflection and restarts (Lu and Yang 2024).
//
// It iterates on a core of the variables, which grows by their reduced costs. After each round a [program.Certificate] on all of them gives a bound.
package firstorder

import (
	"math"
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/model/program"
)

const (
	// The first round has firstRound iterations, and a later one roundShare of all before it.
	firstRound, roundShare = 32, 0.12
	// The relaxation is solved once its rows hold, and its two objectives agree, to within this share.
	accuracy = 1e-4
	// The core starts with so many variables of each row, and a round lets so many more in.
	firstInRow, laterInRow = 5, 3
	// A round may admit leastAdmitted more.
	leastAdmitted = 200
)

// A Relaxation is the state of the method.
type Relaxation struct {
	// Best is the highest bound so far, and X the last values.
	Best *program.Certificate
	X    []float64
	// Solved is set once further rounds would add little. Iterations counts those made.
	Solved     bool
	Iterations int

	p    *program.Program
	last *program.Certificate
	y    []float64
	// rowScale and columnScale equilibrate the matrix.
	rowScale, columnScale []float64
	// balance is the weight of the values against the multipliers.
	balance float64
	core    []int32
	inCore  []bool
}

// New takes a linear program.
func New(p *program.Program, b *budget.Budget) *Relaxation {
	r := &Relaxation{
		Best: program.NewCertificate(p), X: make([]float64, p.N()),
		p: p, last: program.NewCertificate(p), y: make([]float64, p.M()), inCore: make([]bool, p.N()),
	}
	r.equilibrate()
	var costs, sides float64
	for u, d := range p.Domains {
		r.X[u] = float64(program.Cheapest(p.Cost[u], d))
	}
	b.Spend(r.Best.Certify(r.y, p.Domains) + r.last.Certify(r.y, p.Domains) + int64(30*p.Size()))
	r.admit(firstInRow, true, b)
	// A variable that starts away from 0 fills rows that may be better used, so it cannot wait.
	for u, x := range r.X {
		if x != 0 && !r.inCore[u] {
			r.inCore[u], r.core = true, append(r.core, int32(u))
		}
	}
	for _, u := range r.core {
		w := float64(p.Cost[u]) * r.columnScale[u]
		costs += float64(w * w)
	}
	for i, s := range p.Sides {
		side := float64(program.Nearest(s, 0)) * r.rowScale[i]
		if side == 0 && min(-s.Lower, s.Upper) < program.Infinite {
			side = float64(min(-s.Lower, s.Upper)) * r.rowScale[i]
		}
		sides += float64(side * side)
	}
	if r.balance = 1; costs > 0 && sides > 0 {
		r.balance = math.Sqrt(costs / sides)
	}
	return r
}

// equilibrate makes the largest entry of each row and column about 1 (Ruiz 2001).
func (r *Relaxation) equilibrate() {
	r.rowScale, r.columnScale = slices.Repeat([]float64{1}, r.p.M()), slices.Repeat([]float64{1}, r.p.N())
	pass := func(own []float64, entries *lists.Of[program.Entry], others []float64) {
		for k := range own {
			var largest float64
			for _, e := range entries.At(int32(k)) {
				if size := math.Abs(float64(e.Weight)) * others[e.Index]; size > largest {
					largest = size
				}
			}
			if largest > 0 {
				own[k] /= math.Sqrt(largest * own[k])
			}
		}
	}
	for range 3 {
		pass(r.rowScale, &r.p.Rows, r.columnScale)
		pass(r.columnScale, &r.p.Columns, r.rowScale)
	}
}

// admit adds to the core so many variables of each row. After the first time it takes only
// those whose reduced cost asks them to move, and the keenest of all.
func (r *Relaxation) admit(inRow int, first bool, b *budget.Budget) {
	regrets := make([]float32, r.p.N())
	var keen []lists.Ranked
	for u, w := range r.last.Reduced {
		d := r.p.Domains[u]
		if r.X[u] == float64(d.Upper) || r.X[u] > float64(d.Lower) && w > 0 {
			w = -w
		}
		if first {
			w /= float64(1 + len(r.p.Columns.At(int32(u))))
		}
		if regrets[u] = float32(w); r.inCore[u] || !first && w >= 0 {
			regrets[u] = math.MaxFloat32
		} else if !first {
			keen = append(keen, lists.Ranked{Item: int32(u), Rank: regrets[u]})
		}
	}
	b.Spend(int64(5 * len(regrets)))
	most := max(leastAdmitted, len(r.core)/4)
	crowded, admitted := len(keen) > most, lists.Lowest(keen, most)
	if first || crowded {
		admitted = append(admitted, r.p.LowestInRows(regrets, inRow, b)...)
	}
	for _, u := range admitted {
		if !r.inCore[u] {
			r.inCore[u], r.core = true, append(r.core, u)
		}
	}
}

// Improve makes rounds until the relaxation is solved or the budget has run out.
func (r *Relaxation) Improve(b *budget.Budget) {
	for !r.Solved && !b.Stopped() {
		c := r.gather(b)
		count := max(firstRound, int(roundShare*float64(r.Iterations)))
		r.Iterations += c.iterate(count, r.balance, b)
		objective, violation := r.scatter(c)
		b.Spend(r.last.Certify(r.y, r.p.Domains))
		if r.last.Bound > r.Best.Bound {
			r.Best.Bound = r.last.Bound
			copy(r.Best.Reduced, r.last.Reduced)
		}
		r.Solved = violation <= accuracy && math.Abs(objective-r.Best.Bound) <= accuracy*(1+math.Abs(objective))
		if r.rebalance(c); len(r.core) < r.p.N() {
			r.admit(laterInRow, false, b)
		}
	}
}
