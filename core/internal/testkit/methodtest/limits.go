package methodtest

import (
	"context"
	"math/rand/v2"
	"runtime/debug"
	"testing"
	"time"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/core/internal/testkit/families"
	"qpbf/core/internal/testkit/grids"
	"qpbf/core/internal/testkit/steps"
	"qpbf/internal/stated"
)

const (
	stepTime = 10 * time.Nanosecond
	// Between two polls, and from a stop to its return, a method may take freeSteps and pass over its problem freePasses times.
	freeSteps, freePasses = 300_000, 50
)

// A shape is a problem on which some pass that is cheap as a rule takes long.
type shape struct {
	name string
	core.Problem
	// steps is enough for a method to get to all of its parts.
	steps int64
}

func shapes(t *testing.T, seed uint64) []shape {
	rng := rand.New(rand.NewPCG(seed, 2))
	sparse := func(n int) *core.Function { return families.Random(n, 6/float64(n), 0.5, 1, seed) }
	costs := func(n int) *core.Function {
		return families.Build(n, seed, func(b *core.Builder, rng *rand.Rand) {
			for u := range n {
				b.AddLinear(u, float64(1+rng.IntN(100)))
			}
		})
	}
	rows := func(n, count, length int, share float64) (rows []core.Constraint) {
		for range count {
			row := core.AtLeast(0)
			for _, u := range rng.Perm(n)[:length] {
				row.Terms = append(row.Terms, core.Term{Variable: u, Weight: float64(1 + rng.IntN(100))})
			}
			_, most := model.Reach(row.Terms)
			row.Lower = float64(int(share * most))
			rows = append(rows, row)
		}
		return rows
	}
	return []shape{
		{"long rows", core.Problem{Function: sparse(1200), Constraints: rows(1200, 4, 1200, 0.8)}, 24e6},
		{"many rows", core.Problem{Function: sparse(1500), Constraints: rows(1500, 1500, 5, 0.2)}, 6e6},
		{"many rows on few variables", core.Problem{Function: families.Random(22, 1, 0.5, 1, seed), Constraints: rows(22, 400, 14, 0.01)}, 6e6},
		{"a long product", longProduct(sparse(2000)), 6e6},
		{"a variable in many products", sharedFactor(sparse(1500)), 6e6},
		{"a blur", core.Problem{Function: families.Halftone(24, 0.3, seed)}, 6e6},
		{"a matching", *families.Points(300, 10, 0.5, seed).Stated(), 12e6},
		{"an image", core.Problem{Function: families.Curvature(88, seed)}, 16e6},
		{"long rows on a linear function", core.Problem{Function: costs(3000), Constraints: rows(3000, 6, 3000, 0.8)}, 16e6},
		{"a partition", *families.Covering(4000, 150, true, seed).Stated(), 30e6},
		{"a job shop", *lowered(t, families.JobShop(12, 8, seed)), 16e6},
		{"few variables", core.Problem{Function: families.Random(24, 1, 0.5, 1, seed)}, 20e6},
	}
}

func lowered(t *testing.T, p *core.Problem) *core.Problem {
	if err := p.Lower(); err != nil {
		t.Fatal(err)
	}
	return p
}

// longProduct asks that all variables are 1, or the first two are.
func longProduct(f *core.Function) core.Problem {
	all := make([]core.Assignment, f.N())
	for u := range all {
		all[u] = core.Assignment{Variable: u, Value: 1}
	}
	p := withProducts(f, all)
	p.Constraints = append(p.Constraints, core.AtLeast(2, core.Term{Variable: f.N(), Weight: 2}, core.Term{Variable: 0, Weight: 1}, core.Term{Variable: 1, Weight: 1}))
	return p
}

// sharedFactor asks that at least a quarter of the products of the first variable with another are 1.
func sharedFactor(f *core.Function) core.Problem {
	var products [][]core.Assignment
	row := core.AtLeast(float64(f.N() / 4))
	for u := 1; u < f.N(); u++ {
		products = append(products, []core.Assignment{{Variable: 0, Value: 1}, {Variable: u, Value: 1}})
		row.Terms = append(row.Terms, core.Term{Variable: f.N() + u - 1, Weight: 1})
	}
	p := withProducts(f, products...)
	p.Constraints = append(p.Constraints, row)
	return p
}

// withProducts adds a hidden variable for each product, as the lowering does for one that stands in a row.
func withProducts(f *core.Function, products ...[]core.Assignment) (p core.Problem) {
	p.Function = families.Build(f.N()+len(products), 0, func(b *core.Builder, _ *rand.Rand) { families.Copy(b, f, 0) })
	for k, factors := range products {
		h := core.Hidden{Factors: factors, Least: len(factors)}
		p.Source.Hidden, p.Constraints = append(p.Source.Hidden, h), append(p.Constraints, h.Constraints(f.N()+k)...)
	}
	return p
}

// Limits tests that a method never goes long without a poll, and returns soon after its limit
// or an interrupt. It measures in steps and not in seconds, so the test must be [Counted].
//
// A method that is through all of its parts early may go for one of so many parts of the usual steps.
func Limits(t *testing.T, solve Solver, parts int64, seed uint64) {
	for _, s := range shapes(t, seed) {
		limit := s.steps / parts
		s.check(t, solve, seed, limit, 0)
		s.check(t, solve, seed, limit, limit/8)
	}
}

// GridLimits is [Limits] for a method that takes models on a grid as they are.
func GridLimits(t *testing.T, solve Solver, seed uint64) {
	const side = 96
	rng := rand.New(rand.NewPCG(seed, 3))
	image := grids.Blobs(rng, side, 2)
	blurred := func(labels int) grids.Arrays {
		return grids.Blurred(rng, func(u int) float64 { return float64(image[u]) }, side, labels, 9, 0.2).Smooth(300)
	}
	counted := blurred(2)
	counted.Set("volume", side*side/2)
	volume := grids.Segmentation(rng, side, 0, 1)
	volume.Set("volume", side*side/5)
	for name, arrays := range map[string]grids.Arrays{
		"a segmentation": grids.Segmentation(rng, side, 0, 0.1), "repulsion": grids.Segmentation(rng, side, 0.3, 1), "a volume": volume,
		"a blur": counted, "grey levels": blurred(6), "projections": grids.Projected(image, side), "factors": grids.Factors(rng, 3000, 10),
		"Gaussian kernels": grids.Random(rng, rng.Float64, []int{side, side}, 3, "features", "offsets"),
	} {
		s := shape{name, *arrays.Problem(t), 40e6}
		s.check(t, solve, seed, s.steps, 0)
		s.check(t, solve, seed, s.steps, s.steps/40)
	}
}

// sizeOf counts the terms of a problem, or the numbers of its model.
func sizeOf(p *core.Problem) (size int64) {
	m := stated.Of(p)
	if m == nil {
		return int64(p.Function.N()+p.Function.M()) + model.Nonzeros(p.Constraints)
	}
	for _, a := range m.Arrays() {
		size += int64(a.Numbers.Len())
	}
	return size
}

// check gives the method a limit, and interrupts it after so many steps unless that is 0.
func (s shape) check(t *testing.T, solve Solver, seed uint64, limit, interrupt int64) {
	t.Helper()
	p, stop := s.Problem, limit
	if interrupt > 0 {
		stop = interrupt
	}
	allowed := freeSteps + freePasses*sizeOf(&p)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var culprit []byte
	steps.Count, steps.Alarm, steps.Ring = 0, allowed, func() {
		if culprit == nil {
			culprit = debug.Stack()
		}
	}
	defer func() { steps.Alarm = 0 }()
	// Each poll reads the clock. It puts the alarm off, but not past the stop.
	ctx = budget.WithClock(ctx, func() time.Time {
		if steps.Count >= stop && interrupt > 0 {
			cancel()
		}
		steps.Alarm = min(steps.Count, stop) + allowed
		return time.Unix(1, 0).Add(time.Duration(steps.Count) * stepTime)
	})
	if err := solve(ctx, &p, core.Settings{Time: time.Duration(limit) * stepTime, Threads: 1, Seed: seed}); err != nil {
		t.Fatal(err)
	}
	if steps.Count == 0 {
		t.Fatal("no steps were counted")
	}
	if culprit != nil {
		t.Errorf("%s, with a stop at step %d: it took %d steps without heeding a poll, and was here:\n%s", s.name, stop, allowed, culprit)
	}
}
