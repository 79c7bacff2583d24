package enumeration

import (
	"math"
	"math/big"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/internal/exact"
)

const (
	// A row gets its table once it has rejected so many codes one by one.
	rejectionsForTable = 8
	// mostTableSets caps the tables of all rows, at 128 bytes a set.
	mostTableSets = 1 << 18

	rowWork    = 10
	strikeWork = 60
)

type row struct {
	weights           [Most]int64
	support           code
	possible, certain model.Range
	// ordered is set if the exact sum alone decides. Noisy weights also change the tolerance.
	ordered bool
	// number is the constraint's.
	number, rejections int
	// table has the sums of the low bits. A row that was rounded also has the
	// rank of each code's exact sum, and a table of those.
	table, rankTable *table
	ranks            []int64
}

// A sieve checks codes against the constraints and forbidden combinations.
type sieve struct {
	*budget.Budget
	// rows has those first that have lately rejected a code, since they will likely reject the next.
	rows        []*row
	constraints []core.Constraint
	literals    model.Substitution
	y, scratch  core.Labeling
	low, sets   int
}

func newSieve(p *core.Problem, literals model.Substitution, n, low int, b *budget.Budget) *sieve {
	s := &sieve{Budget: b, constraints: p.Constraints, literals: literals, low: low, y: make(core.Labeling, n), scratch: make(core.Labeling, len(literals))}
	for number, r := range literals.Rows(p) {
		b.Spend(termWork * int64(2+len(r.Terms)))
		if b.Poll() {
			break
		}
		if r.Redundant() {
			continue
		}
		own := &row{possible: r.Possible, certain: r.Certain, number: number}
		own.ordered = !r.Exact() && !slices.ContainsFunc(p.Constraints[number].Terms, func(t core.Term) bool { return exact.Noisy(t.Weight) })
		for _, t := range r.Terms {
			own.weights[t.Variable], own.support = t.Weight, own.support|1<<t.Variable
		}
		s.rows = append(s.rows, own)
	}
	return s
}

// objection is a row that c breaks, or nil.
func (s *sieve) objection(c code) *row {
	for k, r := range s.rows {
		s.Spend(rowWork)
		sum := sumOver(&r.weights, c&r.support)
		if !r.certain.Has(sum) && (!r.possible.Has(sum) || !s.meets(s.constraints[r.number], c)) {
			copy(s.rows[1:], s.rows[:k])
			s.rows[0] = r
			return r
		}
	}
	return nil
}

// meets asks the constraint itself, where its row was rounded too much to tell.
func (s *sieve) meets(constraint core.Constraint, c code) bool {
	s.Spend(rowWork * int64(len(constraint.Terms)))
	return s.literals.Meets(constraint, decode(c, s.y), s.scratch)
}

// presift applies the row that last objected, which often spares a block its scan.
func (s *sieve) presift(block code, open *codeSet) {
	if len(s.rows) > 0 && s.rows[0].table != nil {
		s.keepPossible(s.rows[0], block, open)
	}
}

// strike takes more codes that break r, as c does, out of the open ones of c's block, if r has earned a table.
func (s *sieve) strike(r *row, c code, open *codeSet) {
	if r.table == nil {
		if r.rejections++; r.rejections < rejectionsForTable || s.sets >= mostTableSets {
			return
		}
		sums := make([]int64, 1<<s.low)
		subsetSums(sums, r.weights[:s.low])
		r.table = s.tabulate(sums)
	}
	s.keepPossible(r, c>>s.low<<s.low, open)
	if r.ordered && r.possible != r.certain && r.possible.Has(sumOver(&r.weights, c)) {
		s.strikeBeyond(r, c, open)
	}
}

func (s *sieve) keepPossible(r *row, block code, open *codeSet) {
	s.Spend(strikeWork)
	r.table.keep(r.possible.Shifted(-sumOver(&r.weights, block&r.support)), open)
}

// strikeBeyond is for a code that only the constraint itself could reject. All
// whose exact sums lie further out on the same side break it too.
func (s *sieve) strikeBeyond(r *row, c code, open *codeSet) {
	upperSide := s.constraints[r.number]
	upperSide.Lower = math.Inf(-1)
	if r.ranks == nil {
		r.ranks = s.exactRanks(upperSide.Terms)
		r.rankTable = s.tabulate(r.ranks)
	}
	rank := r.ranks[c&(1<<s.low-1)]
	if s.meets(upperSide, c) {
		r.rankTable.keep(model.Range{Lower: rank + 1, Upper: 1 << s.low}, open)
	} else {
		r.rankTable.keep(model.Range{Upper: rank - 1}, open)
	}
}

// exactRanks orders the codes of a block by their sums of the terms.
func (s *sieve) exactRanks(terms []core.Term) []int64 {
	weights := make([]big.Rat, s.low)
	for _, t := range terms {
		if l := s.literals[t.Variable]; !l.Fixed() && int(l.Variable()) < s.low {
			w := &weights[l.Variable()]
			w.Add(w, exact.Value(t.Weight*l.Sign()))
		}
	}
	sums := []*big.Rat{new(big.Rat)}
	for u := range weights {
		for _, sum := range sums {
			sums = append(sums, new(big.Rat).Add(sum, &weights[u]))
		}
	}
	sorted, ranks := slices.SortedFunc(slices.Values(sums), (*big.Rat).Cmp), make([]int64, len(sums))
	for c, sum := range sums {
		rank, _ := slices.BinarySearchFunc(sorted, sum, (*big.Rat).Cmp)
		ranks[c] = int64(rank)
	}
	return ranks
}

func (s *sieve) tabulate(values []int64) *table {
	t := newTable(values)
	s.sets += len(t.under)
	s.Spend(2 * strikeWork * int64(len(values)))
	return t
}
