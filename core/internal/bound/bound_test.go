package bound

import (
	"context"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/bound/tree"
	"qpbf/core/internal/exact/enumeration"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/presolve/structure"
	"qpbf/core/internal/run"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/families"
	"qpbf/core/internal/testkit/methodtest"
)

// Each of these has one way to a proof, and no heuristic to find the labeling for it.
var alone = func() map[string]strategy {
	all := map[string]strategy{
		"outright": {false, relaxations[:1], false, tree.Config{Batch: 3, Outright: math.MaxInt64 - 1}},
		"leaves":   {true, relaxations[:1], false, tree.Config{Batch: 3, LeafNodes: 6, LeafWork: 1e4}},
	}
	for _, r := range relaxations {
		all[r.name] = strategy{false, []relaxation{r}, false, tree.Config{Batch: 3, LeafNodes: 1}}
	}
	return all
}()

func mustSolve(ctx context.Context, t *testing.T, p *core.Problem, s core.Settings, o Options, allowed strategy) core.Stage {
	t.Helper()
	err := run.Method(ctx, p, "prove", s, func(r *run.Run) (core.Stop, error) {
		free, err := r.Free()
		if err != nil {
			return "", err
		}
		r.Construct(free)
		_, stop, err := allowed.prove(r, o)
		return stop, err
	})
	if err != nil {
		t.Fatal(err)
	}
	return p.Stages[len(p.Stages)-1]
}

// minimum is by an enumeration that has its own tests against brute force, and is +Inf if nothing is feasible.
func minimum(p *core.Problem) float64 {
	if p.Function.N() <= 10 {
		return brute.Minimum(p)
	}
	x, _ := enumeration.Minimum(&core.Problem{Function: p.Function, Constraints: p.Constraints}, budget.Until(budget.Never))
	if x == nil {
		return math.Inf(1)
	}
	return p.Energy(x)
}

// problems have ties, weights from 1e-6 to 1e10, evidence, constraints and penalties.
func problems(count int) iter.Seq[*core.Problem] {
	if testing.Short() {
		count /= 4
	}
	kinds := []brute.Weights{brute.Tied, brute.Decimal, brute.Real, brute.Mixed, brute.Extreme}
	all := slices.AppendSeq(slices.Collect(brute.Problems(count, 9)), brute.ConstrainedProblems(count, 9))
	for seed := range uint64(count / 2) {
		rng := rand.New(rand.NewPCG(seed, 9))
		all = append(all,
			&core.Problem{Name: fmt.Sprint("larger seed ", seed), Function: brute.Function(rng, 12+rng.IntN(6), 0.2+0.8*rng.Float64(), kinds[seed%5])},
			&core.Problem{Name: fmt.Sprint("penalised seed ", seed), Function: families.Misleading(16, seed)})
	}
	return slices.Values(all)
}

func TestEachStrategyAloneProvesTheMinimum(t *testing.T) {
	for name, allowed := range alone {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for p := range problems(100) {
				want := minimum(p)
				check := func(int64) {
					if lowerBound(p) > want {
						t.Fatalf("%s: a bound of %v is above the minimum %v", p.Name, lowerBound(p), want)
					}
				}
				stage := mustSolve(t.Context(), t, p, core.Settings{Threads: 1}, Options{Report: check}, allowed)
				if stage.Energy != want || p.Infeasible != math.IsInf(want, 1) || !p.Infeasible && !p.Optimal() {
					t.Fatalf("%s: got %v (%s), want %v, proven", p.Name, stage.Energy, stage.Stop, want)
				}
			}
		})
	}
}

func TestBoundsHoldWheneverItStops(t *testing.T) {
	for name, allowed := range alone {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rng, cut := rand.New(rand.NewPCG(1, 2)), 0
			for p := range problems(100) {
				want, limit := minimum(p), time.Duration(1+rng.IntN(4<<rng.IntN(6)))*methodtest.Tick
				stage := mustSolve(methodtest.Ticking(t.Context()), t, p, core.Settings{Threads: 1, Time: limit}, Options{}, allowed)
				if lowerBound(p) > want || p.Infeasible && !math.IsInf(want, 1) || p.Validate() != nil {
					t.Fatalf("%s in %v: the bound is %v and infeasible is %v, but the minimum is %v", p.Name, limit, lowerBound(p), p.Infeasible, want)
				}
				if stage.Stop == core.StopTime {
					cut++
				}
			}
			if cut < 5 {
				t.Errorf("only %d runs were cut short", cut)
			}
		})
	}
}

// The dual stands alone, so that no other relaxation hides a wrong fixing. Every other run is cut short.
func TestTheMatchingDualAloneProvesTheMinimum(t *testing.T) {
	rng, branched := rand.New(rand.NewPCG(1, 3)), 0
	for p, feasible := range brute.Matchings(600, 6) {
		want, s := math.Inf(1), core.Settings{Threads: 1}
		for _, x := range feasible {
			want = min(want, p.Energy(x))
		}
		if rng.IntN(2) == 0 {
			s.Time = time.Duration(1+rng.IntN(200)) * methodtest.Tick
		}
		var log string
		s.Log = func(line string) { log += line }
		mustSolve(methodtest.Ticking(t.Context()), t, p, s, Options{}, strategy{false, relaxations[:1], true, tree.Config{Batch: 3, LeafNodes: 1}})
		if lowerBound(p) > want || p.Infeasible && feasible != nil || s.Time == 0 && (p.Energy(p.Labeling) != want || !p.Optimal() && !p.Infeasible) {
			t.Fatalf("%s: got %v and the bound %v, want %v", p.Name, p.Energy(p.Labeling), lowerBound(p), want)
		}
		branched += strings.Count(log, "branching on the matching")
	}
	if branched < 10 && !testing.Short() {
		t.Errorf("only %d proofs branched on the dual", branched)
	}
}

func long(t *testing.T) {
	if testing.Short() {
		t.Skip("these proofs are long under the race detector and in an emulator")
	}
}

func TestTheRelaxationsAgreeBeyondEnumeration(t *testing.T) {
	long(t)
	for seed := range uint64(6) {
		var energies []float64
		for _, r := range relaxations {
			p := &core.Problem{Function: families.Random(45, 0.25, 0.5, 0.1, seed)}
			energies = append(energies, mustSolve(t.Context(), t, p, core.Settings{}, Options{}, alone[r.name]).Energy)
			if !p.Optimal() {
				t.Errorf("seed %d: %s gave no proof", seed, r.name)
			}
		}
		if slices.Min(energies) != slices.Max(energies) {
			t.Errorf("seed %d: the proven minima are %v", seed, energies)
		}
	}
}

func TestWithinAGapTheBoundStillHolds(t *testing.T) {
	for p := range problems(60) {
		want := minimum(p)
		stage := mustSolve(t.Context(), t, p, core.Settings{}, Options{Gap: 20}, alone["cycle"])
		if !p.Infeasible && (*p.LowerBound > want || stage.Energy-*p.LowerBound > 0.2*math.Abs(stage.Energy)) {
			t.Fatalf("%s: the bound is %v and the energy %v, for a minimum of %v", p.Name, *p.LowerBound, stage.Energy, want)
		}
	}
}

func TestAProofRepeatsOnAnyThreadsAndKernel(t *testing.T) {
	long(t)
	for _, r := range relaxations {
		var courses []string
		kernel.ForEach(func(set kernel.Set) {
			var course []any
			p := &core.Problem{Function: brute.Function(rand.New(rand.NewPCG(3, 3)), 36, 0.8, brute.Tied)}
			o := Options{Report: func(nodes int64) { course = append(course, nodes, lowerBound(p), p.Energy(p.Labeling)) }}
			mustSolve(t.Context(), t, p, core.Settings{Threads: 1 + int(set)}, o, alone[r.name])
			courses = append(courses, fmt.Sprint(p.Labeling, course))
		})
		if len(slices.Compact(courses)) != 1 {
			t.Errorf("%s: the courses differ: %v", r.name, courses)
		}
	}
}

func TestWeightsTooFarApartForTheTrees(t *testing.T) {
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 4))
		p := &core.Problem{Function: brute.Function(rng, 10, 0.7, brute.Vast)}
		if stage := mustSolve(t.Context(), t, p, core.Settings{}, Options{}, alone["cycle"]); stage.Energy != minimum(p) || !p.Optimal() {
			t.Errorf("seed %d: got %v (%s), want %v", seed, stage.Energy, stage.Stop, minimum(p))
		}
	}
}

func TestAWrongRowOfAnySizeLeavesTheBoundTrue(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 5))
		e, err := reduce.Whole(view.Of(brute.Function(rng, 4, 1, brute.Real))).Exact(budget.Never)
		if err != nil {
			t.Fatal(err)
		}
		row := model.Row{Constraint: core.Exactly(1), Penalty: math.Ldexp(rng.Float64(), -rng.IntN(20))}
		for u := range 4 {
			row.Terms = append(row.Terms, core.Term{Variable: u, Weight: float64(1 + rng.IntN(1000))})
		}
		root := tree.New(e.Graph, penalisedRows(&structure.Structure{Rows: []model.Row{row}}, e), nil, tree.Config{})
		for x := range brute.Labelings(e.Graph.N) {
			if value := e.Graph.Value(x).Float(); root.Bound().Float() > value || root.Model.Graph.Value(x).Float() > value {
				t.Fatalf("seed %d: the bound, or the function without its penalty, is above the value at %v", seed, x)
			}
		}
	}
}

func TestTheChooserFindsTheGoodRelaxationAnywhereInALongerList(t *testing.T) {
	weak := relaxations[0]
	weak.name, weak.start = "edgewise", func() tree.Relaxation { return edgewise{} }
	for place := range 3 {
		allowed := alone["semidefinite"]
		allowed.relaxations = slices.Insert([]relaxation{weak, weak}, place, allowed.relaxations[0])
		p := &core.Problem{Function: families.Random(24, 1, 0.5, 0.1, uint64(place))}
		var nodes int64
		mustSolve(t.Context(), t, p, core.Settings{}, Options{Report: func(count int64) { nodes = count }}, allowed)
		// Single edges would take tens of thousands.
		if !p.Optimal() || nodes > 50 {
			t.Errorf("in place %d: optimal is %v after %d nodes", place, p.Optimal(), nodes)
		}
	}
}

// edgewise is the weakest of relaxations.
type edgewise struct{}

func (edgewise) Bytes() int { return 0 }

func (edgewise) Tighten(job *tree.Job) tree.Outcome {
	least, _ := job.Graph.Range()
	return tree.Outcome{Bound: least, Branch: signed.Tie{0, model.LiteralOf(1, 0)}, Next: edgewise{}}
}
