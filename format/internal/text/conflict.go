package text

import (
	"encoding/hex"
	"slices"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/scan"
	"qpbf/internal/stated"
)

// WriteConflict writes the problem's conflict, if it has one. An older release passes that on unread, even if it changes the question.
func WriteConflict(out *emit.Printer, stored Stored) {
	c := stored.Conflict
	if c == nil {
		return
	}
	out.Word("question").Word(restrictionsDigest(stored)).End()
	for _, k := range c.Constraints {
		out.Word("constraint").Int(k).End()
	}
	for _, words := range c.Conditions {
		out.Word("condition").Word(emit.Escape(words)).End()
	}
	if c.Minimal {
		out.Word("minimal").End()
	}
}

// restrictionsDigest identifies all that decides which labelings are feasible.
func restrictionsDigest(stored Stored) string {
	d := stated.NewDigest()
	d.Add(float64(stored.N))
	d.AddRows(stored.Constraints)
	if m := stored.Stated; m != nil {
		d.AddArrays(slices.Concat(m.Arrays(), stored.notes), func(a stated.Array) bool { return !a.IsNote() || a.IsEvidence() })
	}
	out := emit.New(d)
	writeConditions(out, &core.Problem{Evidence: stored.Evidence, Forbidden: stored.Forbidden})
	_ = out.Flush() // A digest never fails.
	sum := d.Sum()
	return hex.EncodeToString(sum[:digestSize])
}

// ReadConflict adds it to p, unless that now asks something else.
func ReadConflict(s *scan.Scanner, p *core.Problem) {
	c, stored, fits := &core.Conflict{Constraints: []int{}}, Store(p), false
	for ; s.Next(); s.End() {
		switch keyword(s) {
		case "question":
			fits = s.Rest() == restrictionsDigest(stored)
		case "constraint":
			c.Constraints = append(c.Constraints, s.Count("the constraint's number"))
		case "condition":
			c.Conditions = append(c.Conditions, emit.Unescape(s.Rest()))
		case "minimal":
			c.Minimal = true
		default:
			s.Rest() // A later release may have more.
		}
	}
	if slices.Sort(c.Constraints); fits && len(c.Constraints) > 0 && slices.Max(c.Constraints) >= len(stored.Constraints) {
		s.Fail("the conflict has a constraint that is not among the %d that there are", len(stored.Constraints))
	} else if fits {
		p.Conflict = c
	}
}
