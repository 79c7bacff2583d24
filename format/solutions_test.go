package format_test

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/format"
)

// A listener is an input that collects the warnings about it.
type listener struct {
	io.Reader
	warnings string
}

func (l *listener) Warn(message string) { l.warnings += message + "\n" }

// score reads a solution of a model, and gives its objective.
func score(p *core.Problem, solution string) (objective float64, warnings string, err error) {
	input := &listener{Reader: strings.NewReader(solution)}
	x, err := format.ReadLabeling(input, "answer", p)
	if err != nil {
		return 0, "", err
	}
	return p.Source.Objective(p.Energy(x)), input.warnings, nil
}

func checkScore(t *testing.T, p *core.Problem, solution string, want float64, warning string) {
	t.Helper()
	got, warnings, err := score(p, lines(solution))
	if err != nil || got != want || !strings.Contains(warnings, warning) || warning == "" && warnings != "" {
		t.Errorf("%.300s: got %v, the warnings %q and the error %v; want %v and %q", solution, got, warnings, err, want, warning)
	}
}

// freight has its optimum 17 at van = 1, hire = 0, spare_pallets_in_stock = -2 and loads = 3.
const freight = "Maximize / 4 van - hire - 2 spare_pallets_in_stock + 3 loads / Subject To / room: loads - spare_pallets_in_stock + van <= 6 / " +
	"Bounds / -2 <= spare_pallets_in_stock <= 2 / loads <= 3 / Binary / van hire / General / spare_pallets_in_stock loads / End"

const (
	highsHead  = "Model status / Optimal /  / # Primal solution values / Feasible / Objective 17 / "
	prettyHead = "Columns /     Index Status        Lower        Upper       Primal         Dual  Type        Name / "
	glpkHead   = "Problem: / Rows: 1 / Columns: 4 (4 integer, 2 binary) / Non-zeros: 3 / Status: "
)

var freightSolutions = []string{
	highsHead + "# Columns 4 / van 0.9999999 / hire -0 / spare_pallets_in_stock -2 / loads 3 / # Rows 1 / room 6 / # Dual solution values / None",
	highsHead + "# Columns -3 / van 1 0 / spare_pallets_in_stock -2 2 / loads 3 3",
	prettyHead + "0 0 1 1 Integer van / 1 0 1 0 Integer hire / 2 LB -2 2 -2 4 Integer spare_pallets_in_stock / 3 0 inf 3 Integer loads / " +
		"Rows / Index Status Lower Upper Primal Dual Name / 0 -inf 6 6 room / Model status: Optimal / Objective value: 17",
	"4 1 : Number of columns and rows for primal or dual solution or basis / T Primal solution / F Dual solution / F Basis / Columns / 1 / 0 / -2 / 3 / Rows / 6",
	"solution status: time limit reached / objective value: 17 / loads 3 \t(obj:3) / van 1 \t(obj:4) / spare_pallets_in_stock -2 \t(obj:-2) / quadobjvar 9 (obj:1)",
	"primal solution: / ===== /  / objective value: 17 / loads 3 / van 1 / spare_pallets_in_stock -2 /  / Statistics / =====",
	"=obj= 17.0 / van 1.0 / # a note / spare_pallets_in_stock -2e0 / loads 2.99999999",
	"Stopped on time - objective value 17.00000000 / 0 van 1 4 / 2 spare_pallets_in_stock -2 -2 / ** 3 loads 3.0000002 3",
	"Optimal - objective value 17.00000000 / 0 room 6 0 / 0 van 1 4 / 1 hire 0 -1 / 2 spare_pallets_in_stock -2 -2 / 3 loads 3 3",
	glpkHead + "INTEGER NON-OPTIMAL / Objective: obj = 17 (MAXimum) / No. Row name Activity / --- / 1 room 6 6 /  / No. Column name Activity / --- / " +
		"1 van * 1 0 1 / 2 hire * 0 0 1 / 3 spare_pallets_in_stock / * -2 -2 2 / 4 loads * 3 0 3 /  / Integer feasibility conditions:",
	"c Problem: / s mip 1 4 o 17 / i 1 6 / j 1 1 / j 2 0 / j 3 -2 / j 4 3 / e o f",
	"s bas 1 4 f f 17 / i 1 b 6 0 / j 1 u 1 4 / j 2 l 0 -1 / j 3 l -2 -2 / j 4 u 3 3 / e o f",
}

func TestSolutionFilesOfSolvers(t *testing.T) {
	for _, solution := range freightSolutions {
		checkScore(t, read(t, "lp", lines(freight)), solution, 17, "")
		checkScore(t, read(t, "lp", lines(freight)), strings.Repeat("a long log / ", 100)+solution, 17, "")
		checkScore(t, read(t, "lp", lines(freight)), replace(" / ", "\r\n", " ", "\u00a0", "-", "\u2212")(solution), 17, "")
	}
	checkScore(t, read(t, "lp", lines(freight)), "objective value: 0", 0, "as we write opb")
	checkScore(t, read(t, "lp", lines(freight)), "=obj= 17 / van 1", 4, "states the objective 17, but in this problem its labeling has the objective 4")
	large := read(t, "lp", lines("Maximize / k / Bounds / k <= 2000000 / General / k / End"))
	checkScore(t, large, prettyHead+"0 0 2e+06 1.23457e+06 Integer k", 1234570, "1.23457e+06 may be rounded")
}

func TestFilesWithoutASolution(t *testing.T) {
	const none = "holds no solution"
	for solution, cause := range map[string]string{
		"": none,
		"Model status / Infeasible / # Primal solution values / None":                  none,
		"Model status / Unknown / # Primal solution values / Infeasible / Objective 1": none,
		prettyHead + "0 0 1 Integer van":                                               none,
		prettyHead + "0 0 1 0 Integer van / Rows / Model status: Infeasible":           none,
		"solution status: infeasible / no solution available":                          none,
		"solution status: time limit reached / no solution available":                  none,
		"objective value: 17": none,
		"=infeas=":            none,
		"Integer infeasible - objective value 0.0 / 0 van 0 4":                              none,
		"Stopped on time (no integer solution - continuous used) - objective value 0.00000": none,
		glpkHead + "INTEGER UNDEFINED":                                                      none,
		"s mip 1 4 n 0 / j 1 0 / j 2 0 / j 3 0 / j 4 0":                                     none,
		"s UNSATISFIABLE":                      none,
		"o 3 / s UNKNOWN":                      none,
		"objective value: 4 / van 1 / truck 1": `line 3: the problem has no variable called "truck"`,
		"objective value: 17 / x0 1":           `no variable called "x0"`,
		"objective value: 4 / van 1 / van 1":   "has a value already",
		"objective value: 2 / van 0.5":         `cannot have the value "0.5"`,
		highsHead + "# Columns -2 / van 1 0":   "ends before the name and the value",
		highsHead + "# Columns 1 / van 1":      `"hire" has none`,
		"s mip 1 2 o 4 / j 1 1 / j 2 0":        "2 values for 4 variables",
		"s mip 1 4 o 4 / j 1 1 / j 3 0":        "the value of column 2",
		strings.Repeat("a long log / ", 100):   "too many lines",
	} {
		_, _, err := score(read(t, "lp", lines(freight)), lines(solution))
		wantError(t, err, "answer: ", cause)
	}
}

func TestTheObjectiveTellsWhichFileWasSolved(t *testing.T) {
	unnamed := read(t, "text", lines("variables 4 / constant 10 / linear 0 -1 / linear 1 -2 / linear 2 -4 / linear 3 -4"))
	checkScore(t, unnamed, "objective value: 8 / x1 1", 8, "")
	checkScore(t, unnamed, "objective value: -1 / x1 1", 9, "")
	checkScore(t, read(t, "text", lines("variables 3 / linear 0 -1 / linear 1 -1")), "objective value: -1 / x1 1", -1, "as we write opb")

	const model = "Minimize / k - b / Bounds / -3 <= k <= 4 / General / k / Binary / b / End"
	checkScore(t, read(t, "lp", lines(model)), "objective value: -1 / b 1", -1, "")
	checkScore(t, read(t, "lp", lines(model)), "objective value: -4 / b 1 / Constant 1", -4, "")
	checkScore(t, read(t, "lp", lines(model)), "s mip 1 5 o -2 / j 1 0 / j 2 1 / j 3 0 / j 4 1 / j 5 1", -2, "")
}

func TestSolutionsWithColumnsThatAreConstants(t *testing.T) {
	p := read(t, "lp", lines("Minimize / 0 a + 0 rate - b / Bounds / rate = 2.5 / Binary / a b / End"))
	for _, solution := range []string{"=obj= -1 / rate 2.5 / b 1", "a 0 / rate 2.5 / b 1", "s mip 0 3 o -1 / j 1 0 / j 2 2.5 / j 3 1"} {
		checkScore(t, p, solution, -1, "")
	}
	// As many columns as the source has, but of the file that we write, whose constant is last.
	p = read(t, "text", lines("variables 2 / constant 5 / linear 0 2 / linear 1 -1 / tag constants rate@0"))
	checkScore(t, p, "s mip 0 3 o 4 / j 1 0 / j 2 1 / j 3 1", 4, "")
	checkScore(t, p, "s mip 0 3 o 7 / j 1 1 / j 2 0 / j 3 1", 7, "")
	checkScore(t, p, "3 0 : Number of columns and rows / T / Columns / 1 / 0 / 1", 4, "the bits that we write for them too")
}

func TestLiteralsBelowALongLog(t *testing.T) {
	log := strings.Repeat("c restart / o 7 / ", 500) + "s OPTIMUM FOUND / "
	const fromZero = "min: +1 x0 +2 x1 +4 x2 ;"
	for answer, want := range map[string]float64{"v x0 -x1 / v x2": 5, "v x1 x2 -x3": 3, "v 1 2 -3 0": 3, "v 011": 6, "v -x2 x1 -x0 / c done": 2} {
		checkScore(t, read(t, "opb", lines(fromZero)), log+answer, want, "")
	}
	p := read(t, "opb", lines(fromZero))
	_, _, err := score(p, lines("v x1 -x2"))
	wantError(t, err, "no value for x0")
	p.Labeling = core.Labeling{1, 0, 0}
	if output, _ := write(t, "labels", p); output != lines("x0 1 / x1 0 / x2 0") {
		t.Errorf("got %q", output)
	}
}

func TestVariablesNamedLikeASolversLines(t *testing.T) {
	for _, name := range []string{"v 1", "=obj=", "objective value:", "Optimal - objective value", "quadobjvar", "Constant"} {
		p := read(t, "text", lines("variables 1 / linear 0 5"))
		p.Source.Names = []string{name}
		checkScore(t, p, name+" 1", 5, "")
	}
}

func TestToulbar2sSpins(t *testing.T) {
	const model = "0 0 1 / 1 1 2"
	p := read(t, "qpbo", lines("-2 2 / 1 1 1 / 2 2 2"))
	checkScore(t, p, "0 1", -1, "gives -1; as -1 it would give 1")
	for _, ours := range []string{"-1 1", "01", "MPE / 2 0 1", "x0 0 / x1 1"} {
		checkScore(t, p, ours, 1, "")
	}
	checkScore(t, read(t, "ising", lines(model)), "0 1", 1, "")
}

// keywordModel has the optimum -30, with every variable but the first at 1.
func keywordModel(t *testing.T) *core.Problem {
	names := append(strings.Fields("a name NAME BOUND OBJSENSE objname RHS RANGE MARKER QSECTION qcmatrix CSECTION ENDATA obj "+
		"int ints gens bins free inf e1 st end bound max sos Constant x[1] b"), strings.Repeat("long", 45))
	b := core.NewBuilder(len(names))
	b.AddConstant(-1)
	p := &core.Problem{Source: core.Source{Names: names}}
	for u, name := range names {
		b.AddLinear(u, -min(1, float64(u)))
		p.Constraints = append(p.Constraints, core.Constraint{Name: name, Terms: []core.Term{{Weight: 2}, {Variable: u, Weight: 1}}, Lower: -1, Upper: 1})
	}
	p.Function = must(b.Build())
	return p
}

func TestKeywordsAreNoNamesInOurFiles(t *testing.T) {
	for to, keywords := range map[string]string{"mps": "name NAME BOUND OBJSENSE RHS RANGE MARKER QSECTION", "lp": "int ints gens bins free inf e1 st"} {
		p := keywordModel(t)
		output, _ := write(t, to, p)
		written := read(t, to, output).Source.Names
		for keyword := range strings.FieldsSeq(keywords) {
			if slices.Contains(written, keyword) {
				t.Errorf("%s has a variable called %s", to, keyword)
			}
		}
		checkScore(t, p, "=obj= -30 / "+strings.Join(written[1:], " 1 / ")+" 1", -30, "")
	}
	checkScore(t, keywordModel(t), "=obj= -3 / int 1 / x(1) 1", -3, "")
}

func TestRealSolversReadOurFilesAndWeTheirs(t *testing.T) {
	for _, command := range []string{
		"highs --solution_file answer MODEL", "scip -c read|MODEL|optimize|write|solution|answer|quit", "cbc MODEL solve solution answer",
		"glpsol FLAG MODEL -o answer", "glpsol FLAG MODEL -w answer",
	} {
		for to, flag := range map[string]string{"lp": "--lp", "mps": "--freemps"} {
			words := strings.Fields(strings.NewReplacer("MODEL", "model."+to, "FLAG", flag).Replace(command))
			t.Run(words[0]+" "+to, func(t *testing.T) {
				if _, err := exec.LookPath(words[0]); err != nil {
					t.Skip(words[0] + " is not installed")
				}
				words[2] = strings.ReplaceAll(words[2], "|", " ")
				solve := exec.Command(words[0], words[1:]...)
				solve.Dir = t.TempDir()
				output, _ := write(t, to, keywordModel(t))
				must(0, os.WriteFile(filepath.Join(solve.Dir, "model."+to), []byte(output), 0o600))
				must(solve.Output())
				checkScore(t, keywordModel(t), string(must(os.ReadFile(filepath.Join(solve.Dir, "answer")))), -30, "")
			})
		}
	}
}

// FuzzSolution takes its input as a solver's answer to a model with integers, and to one without names.
func FuzzSolution(f *testing.F) {
	for _, solution := range freightSolutions {
		f.Add(lines(solution))
	}
	f.Add(lines("objective value: -1 / x1 1"))
	f.Add(lines("c log / s SATISFIABLE / v x0 -x1 x2"))
	problems := []*core.Problem{
		read(f, "lp", lines(freight)), read(f, "opb", lines("min: -1 x0 x1 x2 ;")), read(f, "text", "variables 0"),
		read(f, "text", lines("variables 2 / spins / linear 0 -1 / tag label0 +1 / tag constants k@1|z@9")),
	}
	f.Fuzz(func(t *testing.T, input string) {
		for _, p := range problems {
			if x, err := format.ReadLabeling(&listener{Reader: strings.NewReader(input)}, "", p); err == nil {
				if err := (&core.Problem{Function: p.Function, Labeling: x}).Validate(); err != nil || len(x) != p.Function.N() {
					t.Fatal(x, err)
				}
			}
		}
	})
}
