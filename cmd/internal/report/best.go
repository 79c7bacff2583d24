package report

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/internal/stated"
)

// coarseEnergy is where rounding an energy may hide a term.
const coarseEnergy = 0x1p40

// An Identity tells problems apart. A name alone does not: every file read
// from stdin has the same one.
type Identity [sha256.Size]byte

// Identify digests the question that p asks, and nothing of its answer.
func Identify(p *core.Problem) Identity {
	d := stated.NewDigest()
	if stated.OfArrays(p) { // Only some of its records may have been lowered.
		p = stated.Unlowered(p)
	}
	if m := stated.Of(p); m != nil {
		d.AddArrays(slices.Concat(m.Arrays(), m.Notes()), func(a stated.Array) bool { return !a.IsAnswer() && !a.IsAboutBits() })
		p = stated.WithFunction(m.Outline(p), m.N())
	}
	evidence := slices.SortedFunc(slices.Values(p.Evidence), func(a, b core.Assignment) int { return a.Variable - b.Variable })
	_, _ = fmt.Fprintf(d, "%q %q %v %v %v %v %v %v\n", // Writing to a digest cannot fail.
		p.Name, p.Source.Names, p.Source.Encoding, p.Source.Objective(1), evidence, p.Forbidden, p.Source.Hidden, inFull(p.Source.Ceiling))
	d.AddFunction(p.Function)
	d.AddRows(p.Constraints)
	return d.Sum()
}

// Best keeps the row of lowest energy for each problem, or failing a feasible one
// the row that breaks the fewest constraints, with the strongest proof that any of
// its rows had. Of equal rows it keeps the first.
type Best struct {
	Rows  []*Row // in the order in which the problems first came
	place map[Identity]int
}

// Add merges one row.
func (b *Best) Add(id Identity, row *Row) error {
	at, seen := b.place[id]
	if !seen {
		if b.place == nil {
			b.place = map[Identity]int{}
		}
		b.place[id], b.Rows = len(b.Rows), append(b.Rows, row)
		return nil
	}
	winner, loser := *b.Rows[at], *row
	if loser.beats(&winner) {
		winner, loser = loser, winner
	}
	if err := cmp.Or(winner.raiseBound(loser.LowerBound), winner.claimInfeasible(loser.Infeasible)); err != nil {
		return fmt.Errorf("%s: in two of its records, %w", row.Name, err)
	}
	if loser.tellsMore(winner.Explanation) {
		winner.Explanation = loser.Explanation
	}
	b.Rows[at] = &winner
	return nil
}

func (r *Row) beats(other *Row) bool {
	switch {
	case r.Energy != nil:
		// Huge energies that round alike may differ, so a proof stays with its labeling.
		return other.Energy == nil || *r.Energy < *other.Energy || *r.Energy == *other.Energy && r.Optimal && !other.Optimal && math.Abs(*r.Energy) >= coarseEnergy
	case r.Violated == nil || other.Energy != nil:
		return false
	}
	return other.Violated == nil || *r.Violated < *other.Violated
}
