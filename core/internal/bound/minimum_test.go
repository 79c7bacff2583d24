package bound

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/testkit/families"
)

func allowing(work int64) *budget.Budget { return budget.Until(budget.Never).Allowing(work) }

func TestMinimumAgreesWithBruteForceOnAnyBudget(t *testing.T) {
	rng, cut := rand.New(rand.NewPCG(1, 3)), 0
	for p := range problems(200) {
		want := minimum(p)
		p.Labeling = random.Labeling(p.Function.N(), rng)
		given := *p
		given.Labeling = slices.Clone(p.Labeling)
		for _, work := range []int64{rng.Int64N(1000 << rng.IntN(12)), math.MaxInt64} {
			x, bound, proven, infeasible := Minimum(p, allowing(work), rng.Uint64())
			energy := p.Energy(x)
			switch {
			case !reflect.DeepEqual(*p, given):
				t.Fatalf("%s was changed", p.Name)
			case !(energy <= p.Energy(p.Labeling)) || bound > want || proven && (energy != want || bound != want) || infeasible != math.IsInf(bound, 1):
				t.Fatalf("%s in %d: got %v, a bound of %v, proven %v and infeasible %v, for a minimum of %v", p.Name, work, energy, bound, proven, infeasible, want)
			case !proven && !infeasible && work == math.MaxInt64:
				t.Fatalf("%s was left open", p.Name)
			case !proven && !infeasible:
				cut++
			}
		}
	}
	if cut < 10 {
		t.Errorf("only %d runs were cut short", cut)
	}
}

func TestMinimumKeepsToItsWorkAndRepeats(t *testing.T) {
	const overrun = 3e6
	for name, p := range map[string]*core.Problem{
		"dense":         {Function: families.Random(150, 1, 0.5, 0.1, 1)},
		"sparse":        {Function: families.Random(300, 0.03, 0.5, 0.1, 1)},
		"enumerable":    {Function: families.Random(40, 1, 0.5, 0, 1)},
		"an assignment": families.Assignment(10, 1).Stated(),
		"a small one":   families.Assignment(6, 1).Stated(),
		"penalised":     {Function: families.Assignment(9, 1).Penalised(1)},
	} {
		for _, work := range []int64{1e6, 1e7, 5e7} {
			var results []string
			for range 2 {
				b := allowing(work)
				x, bound, proven, _ := Minimum(p, b, 5)
				if spent := b.Spent(); spent > max(work, setupWork*size(p))+overrun || !proven && spent < work {
					t.Errorf("%s: it spent %d of %d, and proven is %v", name, spent, work, proven)
				}
				results = append(results, fmt.Sprint(x, bound, b.Spent()))
			}
			if results[0] != results[1] {
				t.Errorf("%s in %d: the results differ: %v", name, work, results)
			}
		}
	}
}

func TestMinimumProvesBeyondEnumeration(t *testing.T) {
	long(t)
	for seed := range uint64(3) {
		f, planted := families.Wishart(48, 48, seed)
		if x, _, proven, _ := Minimum(&core.Problem{Function: f}, allowing(1e10), seed); !proven || f.Energy(x) > f.Energy(planted) {
			t.Errorf("seed %d: got %v, and proven is %v, want %v", seed, f.Energy(x), proven, f.Energy(planted))
		}
	}
	if _, _, _, infeasible := Minimum(families.Pigeons(7).Stated(), allowing(1e10), 0); !infeasible {
		t.Error("eight pigeons may fit into seven holes")
	}
}
