package report

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"qpbf/core"
	"qpbf/internal/stated"
)

// mostNamed is how many broken constraints a line for people names.
const mostNamed = 5

// brokenRows names the constraints that p's labeling breaks. It is nil only without a labeling.
func brokenRows(p *core.Problem) []string {
	switch m := stated.Of(p); {
	case !stated.Labeled(p):
		return nil
	case m != nil && len(m.Rows) > 0:
		return rowNames(m.Rows, m.Violated(stated.Values(p)))
	case m != nil:
		return []string{}
	}
	return rowNames(p.Constraints, p.Broken(p.Labeling))
}

func rowNames(rows []core.Constraint, numbers []int) []string {
	names := []string{}
	for _, k := range numbers {
		names = append(names, cmp.Or(rows[k].Name, strconv.Itoa(k)))
	}
	return names
}

// Infeasibility says for people that p's constraints are not met, or is empty if there is no such news.
func Infeasibility(p *core.Problem) string {
	if why := explanationOf(p); why.Conflict != nil {
		return verdict(true, nil, nil) + "; " + why.inWords(mostNamed)
	}
	broken := brokenRows(p)
	if ceiling := p.Source.Ceiling; ceiling != nil && p.Labeling != nil && len(broken) == 0 {
		if energy := finite(p.Energy(p.Labeling)); energy != nil && *energy >= *ceiling {
			return verdict(infeasible(p), broken, energy)
		}
	}
	if len(broken) == 0 && !infeasible(p) {
		return ""
	}
	return verdict(infeasible(p), broken, nil)
}

// infeasible reports whether it is proven that the source has no solution.
func infeasible(p *core.Problem) bool {
	return p.Infeasible || p.Source.Ceiling != nil && p.LowerBound != nil && *p.LowerBound >= *p.Source.Ceiling
}

// verdict keeps a proof apart from a search that failed.
func verdict(proven bool, broken []string, tooCostly *float64) string {
	finding := "no feasible labeling was found, though one may exist"
	if proven {
		finding = "it is proven that no labeling is feasible"
	}
	switch {
	case tooCostly != nil:
		return finding + "; this one costs " + inFull(tooCostly) + ", which is not below the model's upper bound"
	case broken == nil:
		return finding
	case len(broken) == 0:
		return finding + "; this one breaks the evidence or has a forbidden combination"
	case len(broken) == 1:
		return finding + "; this one breaks constraint " + broken[0]
	}
	return fmt.Sprintf("%s; this one breaks %d constraints: %s", finding, len(broken), someOf(broken, mostNamed))
}

func someOf(names []string, most int) string {
	list := strings.Join(names[:min(len(names), most)], ", ")
	if len(names) > most {
		list += fmt.Sprintf(" and %d more", len(names)-most)
	}
	return list
}

// claimInfeasible takes a proof of infeasibility, if there is one, and checks it against the labeling.
func (r *Row) claimInfeasible(proven bool) error {
	r.Infeasible = r.Infeasible || proven
	if r.Infeasible && r.Energy != nil {
		return errors.New("the problem is marked infeasible but has a feasible labeling, so the mark is false")
	}
	return nil
}

// failed reports whether the row has a labeling that is not feasible.
func (r *Row) failed() bool { return r.Feasible != nil && !*r.Feasible }
