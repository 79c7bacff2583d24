package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"qpbf/cmd/internal/cli"
	"qpbf/core"
)

// Rows are printed as they come, so a column starts wide enough for most
// values, and grows when one does not fit.
type column struct {
	title string
	width int
	left  bool
	cell  func(*Row) string
}

var objective = column{"objective", 10, false, func(r *Row) string { return rounded(r.Objective, 10) }}

const objectivePlace = 3

type table struct {
	out     io.Writer
	columns []column
	headed  bool
}

// NewTable writes aligned columns for people, with broken constraints and each
// stage's note below the row. pixels adds the share of wrong pixels.
func NewTable(out io.Writer, pixels bool) Writer {
	columns := []column{
		{"name", 12, true, func(r *Row) string { return cmp.Or(r.Name, "-") }},
		{"n", 5, false, func(r *Row) string { return strconv.Itoa(r.N) }},
		{"m", 7, false, func(r *Row) string { return strconv.FormatInt(r.M, 10) }},
		{"energy", 12, false, energyCell},
		{"bound", 9, false, func(r *Row) string { return rounded(r.ObjectiveBound, 10) }},
		{"gap", 6, false, func(r *Row) string { return rounded(r.objectiveGap(), 5) }},
		{"optimal", 0, true, optimalCell},
		{"seconds", 0, false, func(r *Row) string { return fmt.Sprintf("%.3f", r.seconds()) }},
		{"stages", 0, true, stagesCell},
	}
	if pixels {
		columns = slices.Insert(columns, len(columns)-2, column{"wrong pixels", 0, false, pixelsCell})
	}
	return &table{out: out, columns: columns}
}

func (t *table) Write(r *Row) error {
	// The objective gets a column once there is one that is not the energy. Bound and gap are the objective's.
	restated := rounded(r.Objective, 17) != rounded(r.Energy, 17) || rounded(r.ObjectiveBound, 17) != rounded(r.LowerBound, 17)
	if restated && t.columns[objectivePlace].title != objective.title {
		t.columns, t.headed = slices.Insert(t.columns, objectivePlace, objective), false
	}
	var titles, cells []string
	for i := range t.columns {
		c := &t.columns[i]
		cell := cli.Printable(c.cell(r))
		c.width = max(c.width, len(c.title), utf8.RuneCountInString(cell))
		titles, cells = append(titles, c.title), append(cells, cell)
	}
	text := t.line(cells)
	if !t.headed {
		text, t.headed = t.line(titles)+text, true
	}
	if r.Infeasible || r.failed() {
		text += cli.Printable("  "+verdict(r.Infeasible, r.Broken, r.tooCostly)) + "\n"
	}
	if r.Conflict != nil {
		text += cli.Printable("  "+r.inWords(mostInConflict)) + "\n"
	}
	if r.Approximate && r.Energy != nil {
		text += "  the energy is an estimate, since the Gaussian kernels join too many pairs to add them all\n"
	}
	for _, s := range r.Stages {
		if s.Note != "" {
			text += cli.Printable("  "+s.Stage+": "+s.Note) + "\n"
		}
	}
	_, err := io.WriteString(t.out, text+r.solutionLines())
	return err
}

func (t *table) line(cells []string) string {
	var line strings.Builder
	for i, c := range t.columns {
		padding := strings.Repeat(" ", c.width-utf8.RuneCountInString(cells[i]))
		if c.left {
			line.WriteString(cells[i] + padding + "  ")
		} else {
			line.WriteString(padding + cells[i] + "  ")
		}
	}
	return strings.TrimRight(line.String(), " ") + "\n"
}

// rounded keeps some significant digits, and every digit before the point.
func rounded(value *float64, digits int) string {
	if value == nil {
		return "-"
	}
	if size := math.Abs(*value); size >= math.Pow10(digits) && size < 1e17 {
		return strconv.FormatFloat(*value, 'f', 0, 64)
	}
	return strconv.FormatFloat(*value, 'g', digits, 64)
}

func energyCell(r *Row) string {
	switch {
	case r.Infeasible:
		return "infeasible"
	case r.failed():
		return "none found"
	case r.Approximate && r.Energy != nil:
		return "~" + rounded(r.Energy, 10)
	}
	return rounded(r.Energy, 10)
}

// optimalCell does not say "no": without a proof the labeling may still be a minimum.
func optimalCell(r *Row) string {
	if r.Optimal {
		return "yes"
	}
	return "-"
}

func pixelsCell(r *Row) string {
	if r.WrongPixels == nil {
		return "-"
	}
	return fmt.Sprintf("%.2f%%", 100**r.WrongPixels)
}

func stagesCell(r *Row) string {
	if len(r.Stages) == 0 {
		return "-"
	}
	return r.history(func(s Stage) string {
		if stop := core.Stop(s.Stop); stop == core.StopInterrupted || stop == core.StopTarget || stop == core.StopGap {
			return s.Stage + " (" + s.Stop + ")"
		}
		return s.Stage
	})
}
