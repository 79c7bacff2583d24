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

// checkConflict is for a program that cannot hold. It finds none if that is refused, or has assumed bounds and no proof without them.
func (p openProgram) checkConflict(t *testing.T) (found, minimal bool) {
	t.Helper()
	reader, err := format.NewReader(strings.NewReader(p.String()), format.ReadOptions{Format: "lp"})
	if err != nil {
		t.Fatal(err)
	}
	record, err := reader.Next()
	if err != nil && (strings.Contains(err.Error(), "continuous") || strings.Contains(err.Error(), "a constraint fixes")) {
		return false, false
	} else if err != nil {
		t.Fatal(err)
	}
	problem, _ := record.Problem()
	if err := prove.Solve(t.Context(), problem, prove.Options{Explain: true}); err != nil {
		t.Fatal(err)
	}
	row, err := report.Measure(problem)
	if err != nil {
		t.Fatal(err)
	}
	names := row.Conflict
	if names == nil {
		return false, false
	}
	if p.holds(names) {
		t.Fatalf("%v can hold in\n%s", names, p)
	}
	for k := 0; k < len(names) && *row.ConflictMinimal; k++ {
		if !p.holds(slices.Concat(names[:k], names[k+1:])) {
			t.Fatalf("%v passes for minimal, but does not need %s in\n%s", names, names[k], p)
		}
	}
	return true, *row.ConflictMinimal
}

// The reader derives bounds and steps from all the rows, and a conflict may count on none of those.
func TestAConflictHoldsWithinTheAuthorsOwnBounds(t *testing.T) {
	rng := rand.New(rand.NewPCG(conflictSeed, 1))
	const wanted = 150
	var conflicts, proven int
	for conflicts < wanted {
		program := randomOpenProgram(rng)
		var all []string
		for k := range program.rows {
			all = append(all, fmt.Sprint("r", k))
		}
		if program.holds(all) {
			continue
		}
		if found, minimal := program.checkConflict(t); minimal {
			conflicts, proven = conflicts+1, proven+1
		} else if found {
			conflicts++
		}
	}
	if proven < wanted*2/3 {
		t.Errorf("only %d of %d conflicts were shown to be minimal", proven, wanted)
	}
}

func TestAConflictHasTheRowsThatTheReaderCountedOn(t *testing.T) {
	row := func(x, y, z int, relation string, side int) openRow {
		return openRow{x: x, y: y, z: z, side: side, relation: relation, when: -1}
	}
	for name, p := range map[string]openProgram{
		"an equation makes x whole":         {[]openRow{row(1, -1, 0, "=", 0), row(0, 1, 0, "<=", 5), row(2, 0, -2, "=", 3)}, 12},
		"bounds make the set one of bits":   {[]openRow{row(1, 1, 0, "<=", 4), row(1, 0, 0, "<=", 1), row(0, 1, 0, "<=", 1), row(1, 1, 0, ">=", 2), {set: true}}, 1},
		"a set makes a bit of continuous x": {[]openRow{row(2, 2, 0, "=", 0), row(2, 0, -2, "=", 3), {set: true}}, 12},
		"an equation makes a constant of x": {[]openRow{row(1, 0, -2, ">=", 6), row(1, 0, 0, "=", 0), row(0, 1, 0, "<=", 2)}, 12},
	} {
		if found, _ := p.checkConflict(t); !found {
			t.Errorf("%s: there is no conflict", name)
		}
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
