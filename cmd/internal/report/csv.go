package report

import (
	"encoding/csv"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"qpbf/cmd/internal/cli"
)

var csvColumns = []struct {
	name string
	cell func(*Row) string
}{
	{"name", func(r *Row) string { return inert(r.Name) }},
	{"n", func(r *Row) string { return strconv.Itoa(r.N) }},
	{"m", func(r *Row) string { return strconv.FormatInt(r.M, 10) }},
	{"energy", func(r *Row) string { return inFull(r.Energy) }},
	{"objective", func(r *Row) string { return inFull(r.Objective) }},
	{"sense", func(r *Row) string { return r.Sense }},
	{"lower_bound", func(r *Row) string { return inFull(r.LowerBound) }},
	{"gap", func(r *Row) string { return inFull(r.Gap) }},
	{"optimal", func(r *Row) string { return strconv.FormatBool(r.Optimal) }},
	{"feasible", func(r *Row) string { return orEmpty(r.Feasible) }},
	{"fixed", func(r *Row) string { return strconv.Itoa(r.Fixed) }},
	{"connectivity", func(r *Row) string { return inFull(&r.Connectivity) }},
	{"supermodular", func(r *Row) string { return inFull(r.Supermodular) }},
	{"unary", func(r *Row) string { return inFull(r.Unary) }},
	{"wrong_pixels", func(r *Row) string { return inFull(r.WrongPixels) }},
	{"seconds", func(r *Row) string { return fmt.Sprintf("%.6f", r.seconds()) }},
	{"stages", func(r *Row) string { return inert(r.history(func(s Stage) string { return s.Stage })) }},
	{"tags", func(r *Row) string { return inert(r.tagList()) }},
	{"labeling", func(r *Row) string { return orEmpty(r.Labeling) }},
	// Scripts pick columns by position, so new ones go last.
	{"infeasible", func(r *Row) string { return strconv.FormatBool(r.Infeasible) }},
	{"violated", func(r *Row) string { return orEmpty(r.Violated) }},
	{"broken", func(r *Row) string { return inert(strings.Join(r.Broken, " | ")) }},
	{"values", func(r *Row) string { return inert(withBlanks(r.Values, r.scales)) }},
	{"labels", func(r *Row) string { return withBlanks(r.Labels, nil) }},
	{"objective_bound", func(r *Row) string { return inFull(r.ObjectiveBound) }},
	{"solutions", func(r *Row) string { return r.solutionCell(Solution.answer) }},
	{"solution_objectives", func(r *Row) string { return r.solutionCell(func(s Solution) string { return inFull(&s.Objective) }) }},
	{"solutions_proven", func(r *Row) string { return strconv.FormatBool(r.SolutionsProven) }},
	{"approximate", func(r *Row) string { return strconv.FormatBool(r.Approximate) }},
	{"conflict", func(r *Row) string { return inert(strings.Join(r.Conflict, " | ")) }},
	{"conflict_conditions", func(r *Row) string { return inert(strings.Join(r.ConflictConditions, " | ")) }},
	{"conflict_minimal", func(r *Row) string { return orEmpty(r.ConflictMinimal) }},
}

type csvWriter struct {
	out    *csv.Writer
	headed bool
}

// NewCSV writes a header and then one line a row. A null is an empty cell.
func NewCSV(out io.Writer) Writer { return &csvWriter{out: csv.NewWriter(out)} }

func (w *csvWriter) Write(r *Row) error {
	var header, cells []string
	for _, column := range csvColumns {
		header, cells = append(header, column.name), append(cells, column.cell(r))
	}
	if w.headed {
		return w.out.WriteAll([][]string{cells})
	}
	w.headed = true
	return w.out.WriteAll([][]string{header, cells})
}

// inert keeps a spreadsheet from taking text for a formula.
func inert(text string) string {
	text = cli.Printable(text)
	if strings.IndexAny(strings.TrimSpace(text), "=+-@") == 0 {
		return "'" + text
	}
	return text
}

// inFull spells a number with the digits that read back exactly.
func inFull(value *float64) string {
	if value == nil {
		return ""
	}
	if size := math.Abs(*value); size != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.FormatFloat(*value, 'e', -1, 64)
	}
	return strconv.FormatFloat(*value, 'f', -1, 64)
}

func orEmpty[T any](value *T) string {
	if value == nil {
		return ""
	}
	return fmt.Sprint(*value)
}

// history spells the stages as the pipeline that ran them.
func (r *Row) history(spell func(Stage) string) string {
	var steps []string
	for _, s := range r.Stages {
		steps = append(steps, spell(s))
	}
	return strings.Join(steps, " | ")
}

func (r *Row) tagList() string {
	var tags []string
	for _, key := range slices.Sorted(maps.Keys(r.Tags)) {
		tags = append(tags, key+"="+r.Tags[key])
	}
	return strings.Join(tags, " ")
}
