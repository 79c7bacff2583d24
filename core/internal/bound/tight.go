package bound

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"qpbf/core/internal/bound/tree"
)

// mostTightRows is how many constraints the log names.
const mostTightRows = 5

// logTightRows names the constraints that hold the bound up most. A multiplier
// counts times its row's largest weight, which does not depend on the row's scale.
func (d *decomposition) logTightRows(multipliers []tree.Multiplier) {
	if d.constraints == nil || d.Settings.Log == nil {
		return
	}
	var tight []int
	forces := make([]float64, len(multipliers))
	for k, m := range multipliers {
		for _, t := range d.parts[0].Model.Rows[k].Terms {
			if t.Variable != 0 {
				forces[k] = max(forces[k], math.Abs(m.Linear*float64(t.Weight)))
			}
		}
		if forces[k] > 0 && d.constraints.numbers[k] < len(d.Problem.Constraints) {
			tight = append(tight, k)
		}
	}
	slices.SortStableFunc(tight, func(a, b int) int { return cmp.Compare(forces[b], forces[a]) })
	var names []string
	for _, k := range tight[:min(len(tight), mostTightRows)] {
		number, side := d.constraints.numbers[k], "upper"
		if multipliers[k].Linear < 0 {
			side = "lower"
		}
		names = append(names, fmt.Sprintf("%s (%s side)", cmp.Or(d.Problem.Constraints[number].Name, fmt.Sprint("constraint ", number)), side))
	}
	if len(names) > 0 {
		d.Logf("the largest multipliers are on %s", strings.Join(names, ", "))
	}
}
