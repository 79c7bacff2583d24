package e2e

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"qpbf/cmd/internal/report"
)

// A benchmark is one row of the public data's index.
type benchmark struct {
	path, format, index, sense, best, proven, roofBound, stronglyFixed string
}

func benchmarks(t *testing.T) []benchmark {
	data := filepath.Join(root, "..", "shared", "data")
	text, err := os.ReadFile(filepath.Join(data, "INDEX.tsv"))
	if err != nil || testing.Short() {
		t.Skip("the public benchmark data is absent, or left out by -short")
	}
	reader := csv.NewReader(strings.NewReader(string(text)))
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var all []benchmark
	for _, r := range rows[1:] {
		all = append(all, benchmark{filepath.Join(data, r[0]), r[1], r[2], r[3], r[4], r[5], r[6], r[7]})
	}
	return all
}

func number(t *testing.T, text string) float64 {
	t.Helper()
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

func TestBenchmarks(t *testing.T) {
	setUp(t, "python3")
	for _, b := range benchmarks(t) {
		t.Run(filepath.Base(b.path)+b.index, func(t *testing.T) {
			t.Parallel()
			// Of a file with several problems, only the row's own is solved.
			source := fmt.Sprintf("qpbf-convert --from %s '%s' --to text | awk '/^problem/ { n++ } n == %s && !/^qpbf-/'",
				b.format, b.path, cmp.Or(b.index, "1"))
			roof := run(t, "", source+" | qpbf-init qpbo -u")
			if b.roofBound != "" {
				b.checkRoof(t, evaluate(t, roof, "cat")[0])
			}
			b.checkAnswer(t, evaluate(t, roof, "qpbf-essp --time 50ms")[0])
		})
	}
}

// published values are rounded to at most this.
const published = 0.006

func (b benchmark) checkRoof(t *testing.T, row report.Row) {
	if row.LowerBound == nil || math.Abs(*row.LowerBound-number(t, b.roofBound)) > published {
		t.Errorf("want the bound %s, got %s", b.roofBound, summary(row))
	}
	if float64(row.Fixed) < number(t, b.stronglyFixed) {
		t.Errorf("%d variables are fixed, and %s should be", row.Fixed, b.stronglyFixed)
	}
}

func (b benchmark) checkAnswer(t *testing.T, row report.Row) {
	best := number(t, b.best)
	if b.sense == "max" {
		best = -best
	}
	switch {
	case row.Sense != b.sense:
		t.Errorf("the sense is %s, not %s", row.Sense, b.sense)
	case row.LowerBound != nil && *row.LowerBound > best+published:
		t.Errorf("the bound is above the known energy %v: %s", best, summary(row))
	case b.proven == "yes" && *row.Energy < best-published:
		t.Errorf("the energy is below the proven minimum %v: %s", best, summary(row))
	}
	if b.format == "qplib" { // The independent scorer does not read it.
		return
	}
	scorer := filepath.Join(root, "..", "shared", "tools", "objective.py")
	want := number(t, run(t, *row.Labeling, fmt.Sprintf("cat >labeling; python3 '%s' %s '%s' labeling %s", scorer, b.format, b.path, b.index)))
	if math.Abs(*row.Objective-want) > 1e-9*math.Abs(want)+1e-6 {
		t.Errorf("the objective is reported as %v, and scored independently as %v", *row.Objective, want)
	}
}

// The default effort meets the goals that the public table sets for a short time, by the table's own scorer.
func TestImplicitModelsOfPublicImages(t *testing.T) {
	setUp(t)
	shared := filepath.Join(root, "..", "shared")
	table, err := os.ReadFile(filepath.Join(shared, "problems", "TABLE.tsv"))
	if err != nil || testing.Short() {
		t.Skip("the public problems are absent, or left out by -short")
	}
	for line := range strings.Lines(string(table)) {
		cells := strings.Split(line, "\t")
		if cells[0] != "implicit" || !slices.Contains([]string{"box9", "tomography", "factors", "crf85"}, cells[1]) {
			continue
		}
		t.Run(cells[1], func(t *testing.T) {
			t.Parallel()
			model := filepath.Join(t.TempDir(), "model.npz")
			run(t, "", fmt.Sprintf("cd '%s/problems' && ../tools/%s >'%s'", shared, cells[2], model))
			row := evaluate(t, "", fmt.Sprintf("qpbf-essp '%s'", model))[0]
			scored := number(t, run(t, strings.Join(strings.Split(*row.Labeling, ""), " "), fmt.Sprintf("'%s/tools/images.py' score '%s'", shared, model)))
			if off := math.Abs(*row.Energy - scored); scored > number(t, cells[5]) || off > 0.05*math.Abs(scored) || off > 0 && !row.Approximate {
				t.Errorf("the goal is %s, and the energy is reported as %v and scored as %v", cells[5], *row.Energy, scored)
			}
		})
	}
}
