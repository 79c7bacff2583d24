package report

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/model"
)

// slope is the function 5x, with a labeling and perhaps a bound.
func slope(t *testing.T, x uint8, bound *float64) *core.Problem {
	b := core.NewBuilder(1)
	b.AddLinear(0, 5)
	f, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return &core.Problem{Function: f, Labeling: core.Labeling{x}, LowerBound: bound}
}

func TestFalseBoundIsAnError(t *testing.T) {
	if _, err := Measure(slope(t, 0, new(1e-300))); err == nil || !strings.Contains(err.Error(), "above the energy") {
		t.Errorf("got %v", err)
	}
}

func TestOptimalHasNoTolerance(t *testing.T) {
	if row, err := Measure(slope(t, 0, new(-1e-300))); err != nil || row.Optimal || *row.Gap != 1e-300 {
		t.Errorf("got %+v, %v", row, err)
	}
}

func merge(t *testing.T, problems ...*core.Problem) (best Best, err error) {
	for _, p := range problems {
		row, err := Measure(p)
		if err != nil {
			t.Fatal(err)
		}
		if err := best.Add(Identify(p), row); err != nil {
			return best, err
		}
	}
	return best, nil
}

func TestBestJoinsOneRecordsBoundToAnothersLabeling(t *testing.T) {
	best, err := merge(t, slope(t, 1, new(0.0)), slope(t, 0, new(-3.0)), slope(t, 1, nil))
	if err != nil || len(best.Rows) != 1 || *best.Rows[0].Labeling != "0" || !best.Rows[0].Optimal {
		t.Errorf("got %+v, %v", best.Rows, err)
	}
	if _, err := merge(t, slope(t, 1, new(2.0)), slope(t, 0, nil)); err == nil {
		t.Error("a bound above another record's energy passed")
	}
}

func TestBestKeepsAProofWithItsLabelingWhereEnergiesRoundAlike(t *testing.T) {
	b := core.NewBuilder(1)
	b.AddConstant(1e21)
	b.AddLinear(0, 5)
	f, _ := b.Build()
	best, err := merge(t, &core.Problem{Function: f, Labeling: core.Labeling{1}}, &core.Problem{Function: f, Labeling: core.Labeling{0}, LowerBound: new(1e21)})
	if err != nil || *best.Rows[0].Labeling != "0" {
		t.Errorf("got %+v, %v", best.Rows, err)
	}
}

func TestJSONKeepsTheBytesOfAName(t *testing.T) {
	var out strings.Builder
	if err := NewJSON(&out).Write(&Row{Name: "\ufffd caf\xe9"}); err != nil || !strings.HasPrefix(out.String(), "{\"name\":\"\ufffd caf\\udce9\"") {
		t.Errorf("got %s, %v", &out, err)
	}
}

func TestCSVHasNoFormula(t *testing.T) {
	for text, want := range map[string]string{
		"=1+1": "'=1+1", " @x": "' @x", "-2": "'-2", "+x": "'+x", "\t=1": `\t=1`, "a=b": "a=b", "": "", "é\xff\u202e": `é\xff\u202e`,
	} {
		if got := inert(text); got != want {
			t.Errorf("%q became %q, not %q", text, got, want)
		}
	}
}

func TestObjectiveBoundNeverPassesTheExactOne(t *testing.T) {
	for k := 1.0; k < 50; k++ {
		p := slope(t, 1, new(k/7-3))
		p.Source = core.Source{Maximize: true, Scale: 0.1}
		row, err := Measure(p)
		if err != nil {
			t.Fatal(err)
		}
		exact := new(big.Float).SetPrec(200).Mul(big.NewFloat(*p.LowerBound), big.NewFloat(-0.1))
		if got := *row.ObjectiveBound; big.NewFloat(got).Cmp(exact) < 0 || big.NewFloat(math.Nextafter(got, -9)).Cmp(exact) >= 0 {
			t.Errorf("the upper bound %v became %v", exact, got)
		}
	}
}

func TestTableGivesBoundAndGapInTheSourcesTerms(t *testing.T) {
	p := slope(t, 1, new(-3.0))
	p.Source = core.Source{Maximize: true, Scale: 2}
	row, err := Measure(p)
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := NewTable(&out, false).Write(row); err != nil {
		t.Fatal(err)
	}
	if words := strings.Join(strings.Fields(out.String()), " "); !strings.Contains(words, "objective energy bound gap") || !strings.Contains(words, " -10 5 6 16 ") {
		t.Errorf("got\n%s", &out)
	}
}

func TestAnEstimateIsMarkedAndHasNoBound(t *testing.T) {
	const n = 100_000
	features := make([]float64, n)
	for u := range features {
		features[u] = float64(u)
	}
	p, err := model.FromArrays(map[string]model.Array{
		"unary": {Shape: []int{n, 2}}, "start": {Shape: []int{n}, Numbers: make([]float64, n)},
		"features": {Shape: []int{1, n, 1}, Numbers: features}, "feature_weights": {Shape: []int{1}, Numbers: []float64{1}},
	})
	if err != nil {
		t.Fatal(err)
	}
	p.LowerBound = new(0.0)
	best, err := merge(t, p, p)
	if err != nil {
		t.Fatal(err)
	}
	row, table := best.Rows[0], &strings.Builder{}
	if !row.Approximate || row.Optimal || row.LowerBound != nil || row.ObjectiveBound != nil || row.M != n*(n-1)/2 {
		t.Errorf("got %.300s", fmt.Sprintf("%+v", row))
	}
	if err := NewTable(table, false).Write(row); err != nil || !strings.Contains(table.String(), " ~0 ") || !strings.Contains(table.String(), "estimate") {
		t.Errorf("got %s, %v", table, err)
	}
}

func TestALargeGridIsMeasuredAsItIs(t *testing.T) {
	const side = 600
	costs := slices.Repeat([]float64{0, 3}, side*side)
	for bound, fixed := range map[float64]int{0: side * side, -1: 0} {
		p, err := model.FromArrays(map[string]model.Array{
			"unary": {Shape: []int{side, side, 2}, Numbers: costs}, "start": {Shape: []int{side, side}, Numbers: make([]float64, side*side)},
			"offsets": {Shape: []int{2, 2}, Numbers: []float64{0, 1, 1, 0}}, "offset_weights": {Shape: []int{2}, Numbers: []float64{2, 0}},
		})
		if err != nil {
			t.Fatal(err)
		}
		p.LowerBound = &bound
		row, err := Measure(p)
		if err != nil {
			t.Fatal(err)
		}
		if p.Function != nil || row.Fixed != fixed || row.M != side*(side-1) || *row.Supermodular != 0 || *row.Unary != 1.5 {
			t.Errorf("got %.400s", fmt.Sprintf("%+v", row))
		}
	}
}
