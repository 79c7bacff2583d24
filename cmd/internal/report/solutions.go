package report

import (
	"fmt"
	"strings"

	"qpbf/core"
)

// A Solution is one of several answers, with the fields that a row has for its own.
type Solution struct {
	Energy    float64 `json:"energy"`
	Objective float64 `json:"objective"`
	Values    []int64 `json:"values"`
	Labels    []int64 `json:"labels"`
	Labeling  *string `json:"labeling"`
	bits      core.Labeling
	scales    []int64
}

func (r *Row) rank(p *core.Problem) {
	solutions, proven := p.Solutions()
	if solutions == nil {
		return
	}
	r.Solutions, r.SolutionsProven = []Solution{}, proven
	for _, s := range solutions {
		own := Solution{Energy: s.Energy, Objective: p.Source.Objective(s.Energy), bits: s.Labeling, scales: r.scales}
		if !r.forReply {
			own.Labeling, own.Values, own.Labels = spell(p.Source, s.Labeling)
		}
		r.Solutions = append(r.Solutions, own)
	}
}

func (s Solution) answer() string {
	if s.Labeling == nil {
		return withBlanks(s.Values, s.scales)
	}
	return *s.Labeling
}

func (r *Row) solutionCell(cell func(Solution) string) string {
	var cells []string
	for _, s := range r.Solutions {
		cells = append(cells, cell(s))
	}
	return inert(strings.Join(cells, " | "))
}

// solutionLines are for the table, which leaves out labelings that would not fit on a line.
func (r *Row) solutionLines() string {
	const longest = 64
	if r.Solutions == nil {
		return ""
	}
	var lines strings.Builder
	verdict := "the best that were found"
	if r.SolutionsProven {
		verdict = "proven to be the best"
	}
	fmt.Fprintf(&lines, "  solutions: %d, %s\n", len(r.Solutions), verdict)
	for k, s := range r.Solutions {
		fmt.Fprintf(&lines, "  %5d  %12s", k+1, rounded(&s.Objective, 10))
		if answer := s.answer(); len(answer) <= longest {
			lines.WriteString("  " + answer)
		}
		lines.WriteString("\n")
	}
	return lines.String()
}
