package report

import (
	"slices"

	"qpbf/core"
	"qpbf/internal/stated"
)

// mostInConflict is how many constraints of a conflict the table names, and how many conditions.
const mostInConflict = 50

// An Explanation is a row's conflict. All its fields are nil without one.
type Explanation struct {
	Conflict           []string `json:"conflict"`
	ConflictConditions []string `json:"conflict_conditions"`
	ConflictMinimal    *bool    `json:"conflict_minimal"`
}

func explanationOf(p *core.Problem) Explanation {
	c, rows := p.Conflict, p.Constraints
	if c == nil || !p.Infeasible {
		return Explanation{}
	}
	if m := stated.Of(p); m != nil {
		rows = m.Rows
	}
	// The rows that a reader has made of one constraint share its name.
	names := append(slices.Compact(rowNames(rows, c.Constraints)), stated.EquationsIn(p, c.Constraints)...)
	return Explanation{names, append([]string{}, c.Conditions...), new(c.Minimal)}
}

func (e Explanation) inWords(most int) string {
	words := "these cannot all hold, though not all may be needed: "
	if *e.ConflictMinimal {
		words = "these cannot all hold, and none can be dropped: "
	}
	words += someOf(e.Conflict, most)
	if len(e.Conflict) > 0 && len(e.ConflictConditions) > 0 {
		words += ", with "
	}
	return words + someOf(e.ConflictConditions, most)
}

// tellsMore prefers a conflict that is minimal, and then a shorter one.
func (e Explanation) tellsMore(other Explanation) bool {
	switch {
	case e.Conflict == nil || other.Conflict == nil:
		return e.Conflict != nil
	case *e.ConflictMinimal != *other.ConflictMinimal:
		return *e.ConflictMinimal
	}
	return len(e.Conflict) < len(other.Conflict)
}
