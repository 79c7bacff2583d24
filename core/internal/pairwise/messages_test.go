package pairwise

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/testkit/grids"
	"qpbf/internal/stated"
)

// star joins variable 0 to each of the others by a table of some kind, either way round.
func star(t *testing.T, rng *rand.Rand, kinds []string, own, other int) (m *model, unary []float64, cost func(v, a, b int) float64) {
	next := grids.Integers(rng, 9)
	source, p := stated.New(0, stated.Limits{}.OrDefault()), &core.Problem{}
	source.AddVariable(stated.Labels(own))
	unary = grids.Arrays{}.Draw("", func() float64 { return float64(rng.IntN(200)) }, own)
	failed, tables, turned := source.AddDense([]int{0}, unary) != nil, [][]float64{nil}, []bool{false}
	for _, kind := range kinds {
		scope, sizes := []int{0, source.AddVariable(stated.Labels(other))}, []int{own, other}
		if turned = append(turned, rng.IntN(2) == 0); turned[len(turned)-1] {
			slices.Reverse(scope)
			slices.Reverse(sizes)
		}
		tables = append(tables, grids.Table(rng, next, kind, sizes[0], sizes[1]))
		failed = failed || source.AddDense(scope, tables[len(tables)-1]) != nil
	}
	if failed || source.Attach(p) != nil {
		t.Fatal("the tables were refused")
	}
	return modelOf(p), unary, func(v, a, b int) float64 {
		if turned[v] {
			return tables[v][b*own+a]
		}
		return tables[v][a*other+b]
	}
}

// sent has the messages from the first node, which gives each its whole belief.
func sent[T kernel.Cost](m *model, scale float64) func(edge int32, b int) float64 {
	s := m.scales()
	s.limit = 4*m.total + 1
	p := newMessages[T](m, s, scale, 1, unlimited()).(*messages[T])
	p.reweigh(1)
	p.send(p.workspace(0), 0, 1, forward)
	return func(edge int32, b int) float64 {
		return float64(p.network.Messages[int(edge)*p.network.Width+b]) / scale
	}
}

func TestEachTransformIsTheMinPlusProduct(t *testing.T) {
	for seed := range uint64(600) {
		rng := rand.New(rand.NewPCG(seed, 3))
		own := []int{3, 7, 16, 17, 40, 64, 130}[rng.IntN(7)]
		kinds := slices.Repeat([]string{grids.TableKinds[seed%8]}, 1+rng.IntN(3))
		if rng.IntN(2) == 0 {
			kinds = append(kinds, grids.TableKinds[rng.IntN(8)])
		}
		other := max(2, own+rng.IntN(2)*(rng.IntN(9)-4))
		m, unary, cost := star(t, rng, kinds, own, other)
		if m.variables[0] != 0 {
			t.Fatal("the centre is not first")
		}
		f, inFloats, inShorts := m.fixedPoint(score{broken: 1}, 0), sent[float32](m, 1), sent[int16](m, 1)
		for arc, end := m.arcs(0); arc < end; arc++ {
			v, table, lowest := int(m.variables[m.others[arc]]), &m.tables[m.arcTables[arc]], math.Inf(1)
			draft, message := make([]int64, own), make([]int64, other)
			for k := range own * other {
				lowest, draft[k/other] = min(lowest, cost(v, k/other, k%other)), f.of(unary[k/other])
			}
			f.minPlus(message, draft, slices.Min(draft), table, 1)
			for b := range other {
				want := math.Inf(1)
				for a := range own {
					want = min(want, unary[a]-slices.Min(unary)+cost(v, a, b)-lowest)
				}
				exact, float, short := float64(message[b])/f.scale, inFloats(m.edges[arc], b), inShorts(m.edges[arc], b)
				if math.IsInf(want, 1) || math.IsNaN(want) {
					if min(exact, float) <= m.total {
						t.Fatalf("seed %d, %v: a forbidden label costs only %v and %v", seed, kinds, exact, float)
					}
				} else if exact != want || math.Abs(float-want) > 1e-5*(1+want) || table.top < mostRange[int16]() && short != want {
					t.Fatalf("seed %d, %v, label %d: got %v, %v and %v, want %v", seed, kinds, b, exact, float, short, want)
				}
			}
		}
	}
}

func TestSamplesFollowTheGibbsDistribution(t *testing.T) {
	const temperature, draws = 8, 40000
	for seed := range uint64(3) {
		rng := rand.New(rand.NewPCG(seed, 4))
		a := grids.Random(rng, grids.Integers(rng, 4), []int{3}, 3, "table")
		copy(a.Draw("edges", rng.Float64, 3, 2), []float64{0, 1, 2, 1, 0, 2})
		a.Set("edge_weights", 2, -2, 1)
		c, m := grids.Case{Labels: []int{3, 3, 3}}, modelOf(a.Problem(t))
		for _, p := range []passer{passers(m)[0], newMessages[int16](m, m.scales(), 100, 1, unlimited())} {
			x, seen, total := make([]int32, 3), map[[3]int32]float64{}, 0.0
			for range draws {
				p.sample(x, temperature, rng, unlimited())
				seen[[3]int32(x)]++
			}
			for y := range c.Labelings() {
				total += math.Exp(-a.Energy(y) / temperature)
			}
			for y := range c.Labelings() {
				if got, want := seen[[3]int32(byNode(m, y))]/draws, math.Exp(-a.Energy(y)/temperature)/total; math.Abs(got-want) > 0.015+0.1*want {
					t.Errorf("seed %d, %T: %v has the share %.3f, want %.3f", seed, p, y, got, want)
				}
			}
		}
	}
}

func TestMessagesDependOnNeitherThreadsNorKernel(t *testing.T) {
	for seed, shape := range [][]int{{90, 110}, {14, 20, 24}} {
		rng := rand.New(rand.NewPCG(uint64(seed), 5))
		a := grids.Random(rng, grids.Integers(rng, 9), shape, 5, "table", "offsets")
		for k := range a["offsets"].Numbers {
			a["offsets"].Numbers[k] = float64(mark(k%len(shape) >= k/len(shape)%len(shape)) * (1 - k%2*2*mark(k > 3)))
		}
		a.Draw("offset_weights", grids.Integers(rng, 9), append([]int{3}, shape...)...)
		m := modelOf(a.Problem(t))
		if len(m.tiles) < 2*levelBlocks {
			t.Fatal("there is only one band")
		}
		var want []float32
		var wantLabels []int32
		kernel.ForEach(func(set kernel.Set) {
			p, x := passers(m)[0].(*messages[float32]), make([]int32, m.nodes())
			if set != kernel.Generic || want != nil {
				p.workspaces = make([]workspace[float32], 3)
			}
			for range 2 {
				p.iterate(nil, unlimited())
			}
			p.round(x, 1, rand.New(rand.NewPCG(1, 1)), unlimited())
			if want == nil {
				want, wantLabels = p.network.Messages, x
			} else if !slices.Equal(p.network.Messages, want) || !slices.Equal(x, wantLabels) {
				t.Errorf("%v, %v: three threads differ from one", shape, set)
			}
		})
	}
}

func TestShuffledVariablesGetTheOrderOfAGrid(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 6))
	m, sources := modelOf(grids.Denoising(rng, 30, 3, 1, 1).Shuffled(t, rng)), 0
	for u := range int32(m.nodes()) {
		sources += mark(m.starts[2*u] == m.starts[2*u+1])
		if m.chains(u) > 2 {
			t.Fatalf("%d chains pass through a node", m.chains(u))
		}
	}
	if sources != 1 {
		t.Errorf("chains start at %d nodes", sources)
	}
}
