package e2e

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"qpbf/cmd/internal/report"
	"qpbf/core/prove"
	"qpbf/format"
)

const conflictSeed = 1

// An openProgram has the bit z, and x and y, which are at least 0 and have no upper bound. They are counted in steps.
type openProgram struct {
	rows  []openRow
	steps int
}

type openRow struct {
	x, y, z, side int
	relation      string
	// when is the value of z at which it binds, or -1. set makes it an SOS1 on x and y.
	when int
	set  bool
}

func randomOpenProgram(rng *rand.Rand) openProgram {
	p := openProgram{steps: []int{1, 1, 12}[rng.IntN(3)]}
	for range 3 + rng.IntN(4) {
		row := openRow{rng.IntN(4) - 1, rng.IntN(4) - 1, rng.IntN(5) - 2, rng.IntN(7), []string{"<=", "<=", ">=", ">=", "="}[rng.IntN(5)], max(-1, rng.IntN(8)-6), false}
		if row.when >= 0 {
			row.z = 0
		}
		p.rows = append(p.rows, row)
	}
	if rng.IntN(5) == 0 {
		p.rows = append(p.rows, openRow{set: true})
	}
	return p
}

func (p openProgram) String() string {
	var rows, sets strings.Builder
	for k, r := range p.rows {
		if r.set {
			fmt.Fprintf(&sets, "SOS\n r%d: S1:: x:1 y:2\n", k)
			continue
		}
		fmt.Fprintf(&rows, " r%d: ", k)
		if r.when >= 0 {
			fmt.Fprintf(&rows, "z = %d -> %+d x %+d y %s %d\n", r.when, r.x, r.y, r.relation, r.side)
		} else {
			fmt.Fprintf(&rows, "%+d x %+d y %+d z %s %d\n", r.x, r.y, r.z, r.relation, r.side)
		}
	}
	general := "General\n x y\n"
	if p.steps > 1 {
		general = "General\n y\n"
	}
	return "Minimize\n x + y + z\nSubject To\n" + rows.String() + "Binary\n z\n" + general + sets.String() + "End\n"
}

// holds looks far beyond where rows with such small numbers can push a variable.
func (p openProgram) holds(names []string) bool {
	const far = 40
	var rows []openRow
	for k, r := range p.rows {
		if slices.Contains(names, fmt.Sprint("r", k)) {
			rows = append(rows, r)
		}
	}
	for code := range 2 * far * far * p.steps {
		z, y, x := code%2, code/2%far, code/2/far
		if !slices.ContainsFunc(rows, func(r openRow) bool {
			excess := r.x*x + p.steps*(r.y*y+r.z*z-r.side)
			if r.set {
				return x*y != 0
			}
			return (r.when < 0 || r.when == z) && (excess > 0 && r.relation != ">=" || excess < 0 && r.relation != "<=")
		}) {
			return true
		}
	}
	return false
}

// The reader derives bounds from all the rows, and a conflict may count on none of those.
func TestAConflictHoldsWithinTheAuthorsOwnBounds(t *testing.T) {
	rng := rand.New(rand.NewPCG(conflictSeed, 1))
	const wanted = 200
	var minimal int
	for found := 0; found < wanted; {
		program := randomOpenProgram(rng)
		var all []string
		for k := range program.rows {
			all = append(all, fmt.Sprint("r", k))
		}
		if program.holds(all) {
			continue
		}
		reader, err := format.NewReader(strings.NewReader(program.String()), format.ReadOptions{Format: "lp"})
		if err != nil {
			t.Fatal(err)
		}
		record, err := reader.Next()
		if err != nil {
			continue // A continuous variable may be refused.
		}
		p, _ := record.Problem()
		if err := prove.Solve(t.Context(), p, prove.Options{Explain: true}); err != nil {
			t.Fatal(err)
		}
		if p.Conflict == nil {
			continue // It has assumed bounds, and no proof without them.
		}
		row, err := report.Measure(p)
		if err != nil {
			t.Fatal(err)
		}
		names := row.Conflict
		if found++; program.holds(names) {
			t.Fatalf("%v can hold in\n%s", names, program)
		}
		for k := 0; k < len(names) && p.Conflict.Minimal; k++ {
			if !program.holds(slices.Concat(names[:k], names[k+1:])) {
				t.Fatalf("%v passes for minimal, but does not need %s in\n%s", names, names[k], program)
			}
		}
		if p.Conflict.Minimal {
			minimal++
		}
	}
	if minimal < wanted*2/3 {
		t.Errorf("only %d of %d conflicts were shown to be minimal", minimal, wanted)
	}
}

func TestTheSharedConflictAndPool(t *testing.T) {
	cases := filepath.Join(root, "..", "shared", "cases")
	expected, err := os.ReadFile(filepath.Join(cases, "pool.expected"))
	if err != nil || testing.Short() {
		t.Skip("the shared cases are absent, or left out by -short")
	}
	setUp(t)
	if row := evaluate(t, "", "qpbf-prove --explain '"+cases+"/conflict.lp'")[0]; !slices.Equal(row.Conflict, []string{"r0", "r1", "r2", "r3"}) {
		t.Errorf("got the conflict %v", row.Conflict)
	}
	row, objectives := evaluate(t, "", "qpbf-essp --solutions 150 '"+cases+"/pool.lp' | qpbf-prove")[0], []string{}
	for _, s := range row.Solutions {
		objectives = append(objectives, fmt.Sprint(s.Objective))
	}
	if !row.SolutionsProven || !slices.Equal(objectives, strings.Fields(string(expected))) {
		t.Errorf("got %v, and proven is %v", objectives, row.SolutionsProven)
	}
}
