package format_test

import (
	"slices"
	"strings"
	"testing"

	"qpbf/format"
)

// A reading is a file, its objective at each labeling with variable 0 changing
// fastest, and a part of its one warning, or "" if it must get none.
type reading struct {
	format, text string
	objectives   []float64
	warning      string
}

func checkReadings(t *testing.T, readings []reading) {
	t.Helper()
	for _, r := range readings {
		problems, warnings, err := readAll(lines(r.text), format.ReadOptions{Format: r.format})
		if err != nil {
			t.Errorf("%s: %v", r.text, err)
			continue
		}
		got := energies(problems[0])
		for k, energy := range got {
			got[k] = problems[0].Source.Objective(energy)
		}
		if !slices.Equal(got, r.objectives) {
			t.Errorf("%s: got %v, want %v", r.text, got, r.objectives)
		}
		if !strings.Contains(warnings, r.warning) || strings.Count(warnings, "\n") != min(len(r.warning), 1) {
			t.Errorf("%s: got the warnings %q, want %q", r.text, warnings, r.warning)
		}
	}
}

func TestNamesThatLookLikeExponents(t *testing.T) {
	p := read(t, "", lines("Maximize / obj: 5a+4b+3d-2c / Binaries / a b c d / End"))
	if best, energy := minimum(p); energy != -12 || best.String() != "1110" || strings.Join(p.Source.Names, "") != "abdc" {
		t.Errorf("got %v at %v, with the names %q", energy, best, p.Source.Names)
	}
	checkReadings(t, []reading{
		{"lp", "Minimize / 3D+2 / Binary / D / End", []float64{2, 5}, ""},
		{"lp", "Minimize / 3d-2.5x / Binary / d x / End", []float64{0, 3, -2.5, 0.5}, ""},
		{"lp", "Minimize / [ 4x*d+2d^2-6d-2x ]/2 / Binary / d x / End", []float64{0, -1, -2, -1}, ""},
		{"lp", "Minimize / 3d+2x / Bounds / d = 1 / Binary / x / End", []float64{3, 5}, ""},
		{"lp", "Minimize / 3d1+2d2 / Binary / d1 d2 / End", []float64{0, 3, 2, 5}, ""},
		{"lp", "Minimize / - 1.5D+01 x - [ 4D-1 x * y ]/2 / Bounds / x <= 1.0D+00 / Binary / x y / End", []float64{0, -15, 0, -15.2}, `"1.5D+01"`},
		{"lp", "Minimize / 5e-1x / Binary / x / End", []float64{0, 0.5}, ""},
		{"lp", "Minimize / 5e-1x / Binary / x e / End", []float64{0, 0.5, 0, 0.5}, `line 2: "5e-1" was read as a number, although "e" is a variable`},
		{"lp", "Minimize / 2e1 / Binary / e1 / End", []float64{20, 20}, `"e1" is a variable`},
		{"lp", "Minimize / 2e1x / Binary / x e1x / End", []float64{0, 20, 0, 20}, `"e1x" is a variable`},
	})
	checkOptima(t, []optimum{{"lp", "Maximize / 3d+2x + d / Subject To / d <= 1 / Binary / x / End", 6, ""}})
}

func TestConstantsInComments(t *testing.T) {
	const entries, unused = " / 2 3 / 1 1 -3 / 1 2 -2 / 2 2 1", "looks like a constant"
	with, without := []float64{10, 7, 11, 4}, []float64{0, -3, 1, -6}
	checkReadings(t, []reading{
		{"biqmac", "# ObjectiveOffset 10" + entries, with, ""},
		{"mqlib", "# ObjectiveOffset 10" + entries, with, ""},
		{"biqmac", "c ObjectiveOffset 1.0e1 / c Vars Non-zeros" + entries, with, ""},
		{"biqmac", "# ObjectiveOffset;10,0;" + entries, with, ""},
		{"biqmac", "# offset: 0.0, 3 constraints, offset2" + entries, without, ""},
		{"biqmac", "# energy_offset=10" + entries, without, `line 1: the comment "# energy_offset=10" ` + unused},
		{"biqmac", entries + " # the constant is \u221210", without, unused},
		{"orlib", "# ObjectiveOffset 10 / 1" + entries, without, unused},
		{"maxcut", "# ObjectiveOffset 10 / 1 0", []float64{0, 0}, unused},
		{"", "c offset = 10 / p qubo 0 1 0 0", []float64{0, 0}, unused},
		{"", "p qubo 0 1 0 0 / constant 10", []float64{0, 0}, unused},
		{"", "# vartype=BINARY, offset=10 / 0 0 1", []float64{0, 1}, unused},
		{"", "%%MatrixMarket matrix array real general / % const .5 / 1 1 / 1", []float64{0, 1}, unused},
		{"", `\* constant term = 10 *\ / Minimize / x / Binary / x / End`, []float64{0, 1}, unused},
		{"", "# Offset,10 / -3,-4 / 0,1", without, unused},
		{"", "variables 1 / # constant 10", []float64{0, 0}, unused},
	})
	_, _, err := readAll(lines("# ObjectiveOffset ten"+entries), format.ReadOptions{Format: "biqmac"})
	wantError(t, err, `line 1: the offset "ten" is not a number`)
}

func TestTheFirstOffsetAndScaleCount(t *testing.T) {
	const head, rest = "c scale : 2 / c offset : 3 / ", " / p qubo 0 1 1 0 / 0 0 1"
	checkReadings(t, []reading{
		{"qubo", head + "c scale : 10" + rest, []float64{6, 8}, `line 3: the scale "10" was ignored, since line 1`},
		{"qubo", head + "c offset : 10" + rest, []float64{6, 8}, "since line 2"},
		{"qubo", head + `c scale : "large"` + rest, []float64{6, 8}, "was ignored"},
		{"qubo", head + "c scale : 2.0" + rest, []float64{6, 8}, ""},
		{"biqmac", "# ObjectiveOffset 3 / # ObjectiveOffset 4 / 1 0", []float64{3, 3}, "was ignored"},
	})
}

func TestRepeatedEntries(t *testing.T) {
	const bqpjson = `{"variable_domain": "boolean", "variable_ids": [4, 7], "linear_terms": [], "quadratic_terms": ` +
		`[{"id_tail": 4, "id_head": 7, "coeff": 1}, {"id_tail": 4, "id_head": 7, "coeff": 2}]}`
	checkReadings(t, []reading{
		{"qubo", "p qubo 0 2 2 2 / 0 0 1 / 1 1 1 / 0 1 -1.5 / 0 1 -1.5", []float64{0, 1, 1, 0.5}, "the entry 0 1 is listed more than once"},
		{"qubo", "p qubo 0 2 4 0 / 1 1 1 / 0 0 2 / 1 1 4 / 1 1 8", []float64{0, 2, 8, 10}, "the last weight counts"},
		{"qubo", "p qubo 0 2 0 2 / 0 1 5 / 0 1 0", []float64{0, 0, 0, 0}, "the last weight counts"},
		{"qubo", "p qubo 0 2 0 2 / 0 1 1 / 1 0 2", []float64{0, 0, 0, 3}, "were added"},
		{"mqlib", "2 3 / 1 1 5 / 2 2 1 / 1 1 2", []float64{0, 2, 1, 3}, "the entry 1 1 is listed more than once"},
		{"mqlib", "2 2 / 1 2 1 / 1 2 2", []float64{0, 0, 0, 6}, "were added"},
		{"orlib", "1 / 1 2 / 1 1 5 / 1 1 2", []float64{0, 2}, "the last weight counts"},
		{"biqmac", "1 2 / 1 1 5 / 1 1 2", []float64{0, 7}, "were added"},
		{"qplib", "t / QBN / minimize / 2 / 2 / 2 1 2 / 1 2 4 / 0 / 0 / 0 / 1e30 / 0 / 0 / 0 / 0 / 0 / 0", []float64{0, 0, 0, 3}, "were added"},
		{"bqpjson", bqpjson, []float64{0, 0, 0, 3}, "ids 4 and 7"},
	})
}

func TestTablesOfTerms(t *testing.T) {
	const rows = " / 0,1,-5 / 1,2,-2 / 0,2,4"
	three := []float64{0, 0, 0, -5, 0, 4, -2, -3}
	checkReadings(t, []reading{
		{"csv", "source,target,weight", []float64{0}, ""},
		{"csv", "source,target,weight / 0,1,-5", []float64{0, 0, 0, -5}, ""},
		{"csv", "source,target,weight / 0,1,-5 / 1,2,-2", []float64{0, 0, 0, -5, 0, 0, -2, -7}, ""},
		{"csv", "source,target,weight" + rows, three, ""},
		{"csv", "u,v,w" + rows + " / 0,0,1", []float64{0, 1, 0, -4, 0, 5, -2, -2}, ""},
		{"", "i,j,Q_ij" + rows, three, ""},
		{"", `My edges / "Node 1","Node 2","Value"` + rows, three, "skipped the title"},
		{"", ",row,col,data / 0,0,1,-5 / 1,1.0,2,-2 / 2,0,2,4", three, ""},
		{"", "id,u,v,bias / 1,0,1,-5 / 2,1,2,-2 / 3,0,2,4", three, ""},
		{"", "weight\tfrom\tto / -5\t0\t1 / -2\t1\t2 / 4\t0\t2", three, ""},
		{"", "u;v;w / u;v;-5,0 / v;w;-2 / u;w;4", three, ""},
		{"csv", "i,j,w / 0,1,1 / 1,0,2", []float64{0, 0, 0, 3}, "were added"},
		{"csv", "i,j,w / O,1,1", []float64{0, 0, 0, 1}, `line 2: "O" is not a number`},
	})
	if names := read(t, "csv", lines("from,to,cost / b,a,1 / c,c,2")).Source.Names; strings.Join(names, "") != "bac" {
		t.Errorf("got the names %q", names)
	}
	for text, cause := range map[string]string{
		"u,v,w" + rows:             "line 1: this may be a matrix",
		"i,j,w / 0,1,2 / 0,1":      "line 3: expected a cell under each heading",
		"i,j,w / 0,1,2,5":          "line 2: expected a cell under each heading",
		"i,j,w / 0,,2":             "line 2: a variable's cell is empty",
		"i,j,w / 0,1,x":            `line 2: cell 3: "x"`,
		"i,j,w / 0,1,2 / -1,0.5,2": `line 3: the index "-1"`,
		"i,j,w / 0,2000000000,1":   "--max-variables",
	} {
		_, _, err := readAll(lines(text), format.ReadOptions{Format: "csv"})
		wantError(t, err, cause)
	}
}

func TestMatricesThatLookLikeTerms(t *testing.T) {
	const rows, doubt = " / 0,1,-5 / 1,2,-2 / 0,2,4", "if each is a term"
	matrix := []float64{0, 0, 2, 4, 4, -1, 6, 3}
	checkReadings(t, []reading{
		{"csv", rows, matrix, doubt},
		{"csv", "a,b,c" + rows, matrix, doubt},
		{"csv", ",a,b,c / 0,0,1,-5 / 1,1,2,-2 / 2,0,2,4", matrix, doubt},
		{"csv", "a,b,c / 0,1,-5 / 1,2,-2", []float64{0, 1, -2, -4}, doubt},
		{"csv", "source,target / 0,1 / 1,2", []float64{0, 0, 2, 4}, doubt},
		{"csv", ",0,1,2 / 0,0,1,-5 / 1,1,2,-2 / 2,0,2,4", matrix, ""},
		{"csv", ",source,target,weight / source,0,1,-5 / target,1,2,-2 / weight,0,2,4", matrix, ""},
		{"csv", "u,v,w / 0,3,-5 / -1,2,-2 / 0,2,4", matrix, ""},
		{"csv", "0,2,-5 / 0,2,0 / 0,0,4", matrix, ""},
	})
}
