package matching

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/internal/bipartite"
)

// WriteDD writes a problem whose rows are at-most-one groups in two families.
func WriteDD(out foreign.Output, p *core.Problem) error {
	all, holds := assignmentsByName(p), foreign.HoldsMinimum
	if all != nil {
		holds |= foreign.HoldsNames
	} else if all = assignmentsByRows(p); all == nil {
		return errors.New("the constraints must each allow at most one of their variables, and fall into two families that each have a variable at most once; lp, mps and qplib hold any")
	}
	f := p.Function.In(core.Product)
	out.WarnOfLosses(p, holds)
	out.WarnOfConstant(f.Constant())
	var points [2]int
	for _, own := range all {
		points = [2]int{max(points[0], own[0]+1), max(points[1], own[1]+1)}
	}
	out.Word("p").Int(points[0]).Int(points[1]).Int(f.N()).Int(f.M()).End()
	for a, own := range all {
		out.Word("a").Int(a).Int(own[0]).Int(own[1]).Float(f.Linear()[a]).End()
	}
	for t := range foreign.Pairs(f) {
		out.Word("e").Int(t.U).Int(t.V).Float(t.W).End()
	}
	return nil
}

// assignmentsByName keeps the points' numbers of a problem that [ReadDD] could have given. It is nil for any other.
func assignmentsByName(p *core.Problem) (all []assignment) {
	for _, name := range p.Source.Names {
		var own assignment
		if _, err := fmt.Sscanf(name, nameLayout, &own[0], &own[1]); err != nil || min(own[0], own[1]) < 0 || max(own[0], own[1]) >= math.MaxInt32 {
			return nil
		}
		all = append(all, own)
	}
	same := func(a, b core.Constraint) bool {
		return a.Lower <= 0 && a.Upper == 1 && slices.Equal(a.Terms, b.Terms)
	}
	if !slices.Equal(p.Source.Names, namesOf(all)) || !slices.EqualFunc(p.Constraints, rowsOf(all), same) {
		return nil
	}
	return all
}

// assignmentsByRows numbers the points as they are first used. It is nil if the rows are not those of a matching.
func assignmentsByRows(p *core.Problem) []assignment {
	ends, ok := bipartite.Ends(p.Function.N(), p.Constraints)
	if !ok || slices.ContainsFunc(p.Constraints, bipartite.Required) {
		return nil
	}
	all, pointOf := make([]assignment, len(ends)), map[int32]int{}
	var count [2]int
	for a, rows := range ends {
		for side, row := range rows {
			if _, known := pointOf[row]; !known || row == bipartite.None {
				pointOf[row] = count[side]
				count[side]++
			}
			all[a][side] = pointOf[row]
		}
	}
	return all
}
