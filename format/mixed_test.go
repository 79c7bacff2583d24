package format_test

import (
	"context"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/prove"
	"qpbf/format"
	"qpbf/internal/stated"
)

// The oracle tries integers up to integerWindow, and takes farAway for the bound of a continuous variable that has none.
const integerWindow, farAway = 14, 1000

// eachPoint visits, for all values of the integers, every vertex that the rows, the bounds and the set could
// make among the continuous variables. Where the objective has products it also visits points between those.
func (m *mixedModel) eachPoint(visit func(x []float64, cost float64)) {
	x := make([]float64, len(m.bounds))
	var assign func(u int)
	assign = func(u int) {
		if u == m.integers {
			m.eachVertex(x, visit)
			return
		}
		for x[u] = max(m.bounds[u][0], -integerWindow); x[u] <= min(m.bounds[u][1], integerWindow); x[u]++ {
			assign(u + 1)
		}
	}
	assign(0)
}

func (m *mixedModel) eachVertex(x []float64, visit func([]float64, float64)) {
	free := x[m.integers:]
	var vertices [][]float64
	try := func() bool {
		cost := m.cost(x)
		if !math.IsInf(cost, 1) {
			visit(x, cost)
		}
		return !math.IsInf(cost, 1)
	}
	if len(free) == 0 {
		try()
		return
	}
	planes := m.planes(x)
	var choose func(chosen [][]float64, from int)
	choose = func(chosen [][]float64, from int) {
		if len(chosen) == len(free) && meet(chosen, free) && try() {
			vertices = append(vertices, slices.Clone(free))
		}
		for k := from; k < len(planes) && len(chosen) < len(free); k++ {
			choose(append(chosen, planes[k]), k+1)
		}
	}
	choose(nil, 0)
	for k := 0; k < len(vertices) && len(m.objective) > len(m.bounds); k++ {
		for _, other := range vertices {
			for _, step := range []float64{0.5, 0.3, 0.25 / farAway, 1.0 / 16} {
				for u, from := range vertices[k] {
					free[u] = from + step*(other[u]-from)
				}
				try()
			}
		}
	}
}

// planes have a weight for each continuous variable, and last the side.
func (m *mixedModel) planes(x []float64) (planes [][]float64) {
	free := x[m.integers:]
	clear(free)
	for _, row := range m.rows {
		base, plane := sumAt(row.terms, x), make([]float64, len(free))
		for u := range free {
			free[u] = 1
			plane[u], free[u] = sumAt(row.terms, x)-base, 0
		}
		planes = append(planes, append(plane, row.side-base))
	}
	for u, bounds := range m.bounds[m.integers:] {
		for _, value := range slices.Compact([]float64{max(bounds[0], -farAway), 0, min(bounds[1], farAway)}) {
			plane := make([]float64, len(free)+1)
			plane[u], plane[len(free)] = 1, value
			planes = append(planes, plane)
		}
	}
	return planes
}

// meet finds where up to three planes meet, if that is one point.
func meet(planes [][]float64, x []float64) bool {
	var a [3][4]float64
	n := len(x)
	for k, plane := range planes {
		copy(a[k][:], plane)
	}
	for u := range n {
		pivot := slices.IndexFunc(a[u:n], func(row [4]float64) bool { return math.Abs(row[u]) > mixedNoise })
		if pivot < 0 {
			return false
		}
		a[u], a[u+pivot] = a[u+pivot], a[u]
		for k := range n {
			for j, factor := u, a[k][u]/a[u][u]; j <= n && k != u; j++ {
				a[k][j] -= factor * a[u][j]
			}
		}
	}
	for u := range n {
		x[u] = a[u][n] / a[u][u]
	}
	return true
}

func readAsStated(text string, o format.ReadOptions) (*core.Problem, error) {
	o.AsStated = true
	problems, _, err := readAll(text, o)
	if err != nil {
		return nil, err
	}
	return problems[0], nil
}

// judge solves what was read. It returns nothing if the answer, and all that is claimed, is true of the model.
// Implied bounds are held against it only if p has the same feasible points.
func (m *mixedModel) judge(p *core.Problem, samePoints bool) (fault string) {
	model := stated.Of(p)
	if err := prove.Solve(context.Background(), p, prove.Options{Settings: core.Settings{Threads: 1}}); err != nil {
		return err.Error()
	}
	found := math.Inf(1)
	if energy := stated.Energy(p); !math.IsInf(energy, 1) {
		x := stated.Unscaled(stated.Values(p), stated.Scales(p))
		if found = m.cost(x); math.IsInf(found, 1) || math.Abs(sumAt(m.objective, x)-p.Source.Objective(energy)) > mixedNoise {
			return fmt.Sprintf("%v is said to have the objective %v, but costs %v", x, p.Source.Objective(energy), found)
		}
	}
	if stated.Weakest(p) == stated.Assumed {
		if p.LowerBound != nil || p.Infeasible || len(p.Fixed)+len(p.Merged) > 0 {
			return "something is proven with an assumed bound"
		}
		return ""
	}
	if !p.Optimal() && !p.Infeasible {
		return "there is no proof"
	}
	m.eachPoint(func(x []float64, cost float64) {
		if cost < found-10*mixedNoise {
			fault = fmt.Sprintf("%v costs %v, which is below the proven %v", x, cost, found)
		}
		for u := 0; u < m.integers && model != nil && samePoints; u++ {
			lower, upper := model.Origins(u)
			if d := model.Domain(u); x[u] < float64(d.Lowest) && lower <= stated.Implied || x[u] > float64(d.Highest) && upper <= stated.Implied {
				fault = fmt.Sprintf("%v is feasible, but the bounds %v of v%d are called implied", x, d, u)
			}
		}
	})
	return fault
}

// Whatever is proven of a model, or of a file that is written of it, must hold for its definition.
func TestMixedModelsKeepTheirOptimum(t *testing.T) {
	seed, count := uint64(1), 40
	if given, err := strconv.ParseUint(os.Getenv("QPBF_SEED"), 10, 64); err == nil {
		seed, count = given, 2000
	}
	for k, family := range slices.Sorted(maps.Keys(mixedFamilies)) {
		t.Run(family, func(t *testing.T) {
			t.Parallel()
			random, proven := rand.New(rand.NewPCG(seed, uint64(k))), 0
			for k := range count {
				m := drawMixed(random, family)
				p, err := readAsStated(m.String(), format.ReadOptions{})
				if err != nil && !strings.Contains(err.Error(), "is continuous") {
					t.Fatalf("%v\n%s", err, m)
				}
				// A search that can prove nothing takes long, so few of those are run.
				assumed := err == nil && stated.Weakest(p) == stated.Assumed
				if err != nil || assumed && !stated.HasCutoff(p) && k%20 != 0 {
					continue
				}
				samePoints := true
				if to := []string{"", "qpbf", "text", "lp", "mps", "qplib"}[k%6]; to != "" && stated.NeedsAlgebra(p) && (k%6 < 3 || !assumed) {
					text, _ := write(t, to, p)
					// The big-M of an indicator keeps the bounds that it was made from.
					samePoints = k%6 < 3 || !strings.Contains(m.String(), "->")
					if p, err = readAsStated(text, format.ReadOptions{Format: to}); err != nil {
						t.Fatalf("%v\n%s\n%s", err, m, text)
					}
				}
				if fault := m.judge(p, samePoints); fault != "" {
					t.Fatalf("model %d: %s\n%s", k, fault, m)
				}
				if p.Optimal() || p.Infeasible {
					proven++
				}
			}
			// Refusing everything would pass all of the above.
			if t.Logf("%d of %d are proven", proven, count); proven < count/10 {
				t.Errorf("only %d of %d models were proven", proven, count)
			}
		})
	}
}
