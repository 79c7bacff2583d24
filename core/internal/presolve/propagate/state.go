package propagate

import (
	"cmp"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/model"
)

// Work is counted in about a nanosecond a unit.
const (
	visitWork = 8   // a look at one term
	exactWork = 10  // a term of a sum without rounding
	setUpWork = 100 // restating, sorting and listing one term
)

// A row has its terms by falling size, so that only the first open one needs a look.
type row struct {
	model.IntegerRow
	// span has the sums that the open terms can still reach.
	span model.Range
	// sum is at the state's values, which are the hint's where a term is open.
	sum int64
	// The terms before next are assigned, and open terms are not.
	next, open int32
	// number is the constraint's.
	number          int32
	queued, changed bool
}

// room is how far the least sum may rise, and the greatest may fall.
func (r *row) room() (above, below int64) {
	return r.Possible.Upper - r.span.Lower, r.span.Upper - r.Possible.Lower
}

// An occurrence is a variable's term in a row.
type occurrence struct {
	row, place int32
	weight     int64
}

// A state is a partial assignment of the free variables that can be taken back.
type state struct {
	constraints []core.Constraint
	literals    model.Substitution
	rows        []row
	occurrences lists.Of[occurrence]

	hint, value, scratch core.Labeling
	assigned             []bool
	trail                []int32
	// queue has the rows to propagate, and changed those that the search has yet to rank again.
	queue, changed []int32

	*budget.Budget
}

// newState returns nil if the budget ends. The hint starts as all 0.
func newState(p *core.Problem, b *budget.Budget) *state {
	n := p.Function.N()
	s := &state{
		constraints: p.Constraints, literals: model.SubstitutionOf(p),
		rows: make([]row, 0, len(p.Constraints)+len(p.Forbidden)),
		hint: make(core.Labeling, n), value: make(core.Labeling, n), scratch: make(core.Labeling, n), assigned: make([]bool, n),
		Budget: b,
	}
	b.Spend(visitWork * int64(n))
	for number, r := range s.literals.Rows(p) {
		s.Spend(setUpWork * int64(2+len(r.Terms)))
		if s.Poll() {
			return nil
		}
		if !r.Redundant() {
			slices.SortFunc(r.Terms, func(a, b model.Term) int {
				return cmp.Or(cmp.Compare(b.Size(), a.Size()), cmp.Compare(a.Variable, b.Variable))
			})
			s.rows = append(s.rows, row{IntegerRow: r, span: r.Span(), open: int32(len(r.Terms)), number: int32(number)})
		}
	}
	s.occurrences = lists.Gather(n, func(add func(int32, occurrence)) {
		for k := range s.rows {
			for place, t := range s.rows[k].Terms {
				add(int32(t.Variable), occurrence{int32(k), int32(place), t.Weight})
			}
		}
	})
	return s
}

func (s *state) assign(u int, value uint8) {
	s.assigned[u], s.value[u], s.trail = true, value, append(s.trail, int32(u))
	for _, o := range s.occurrences.At(int32(u)) {
		s.account(o, u, 1)
		s.enqueue(o.row)
	}
}

// undo opens variables again until the trail has the given length.
func (s *state) undo(length int) {
	for _, u := range s.trail[length:] {
		for _, o := range s.occurrences.At(u) {
			s.account(o, int(u), -1)
			s.rows[o.row].next = min(s.rows[o.row].next, o.place)
		}
		s.assigned[u], s.value[u] = false, s.hint[u]
	}
	s.trail = s.trail[:length]
}

// account enters the value of u in a row, or with the sign -1 takes it out.
func (s *state) account(o occurrence, u int, sign int64) {
	r, term := &s.rows[o.row], o.weight*int64(s.value[u])
	r.span.Lower += sign * (term - min(o.weight, 0))
	r.span.Upper += sign * (term - max(o.weight, 0))
	r.sum += sign * (term - o.weight*int64(s.hint[u]))
	r.open -= int32(sign)
	s.Spend(visitWork)
	s.note(o.row)
}

func (s *state) note(k int32) {
	if r := &s.rows[k]; !r.changed {
		r.changed, s.changed = true, append(s.changed, k)
	}
}

func (s *state) enqueue(k int32) {
	if r := &s.rows[k]; !r.queued {
		r.queued, s.queue = true, append(s.queue, k)
	}
}
