package core_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/testkit/brute"
)

func TestBuilderAddsUpEveryKindOfTerm(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 300 {
		n := 1 + round%7
		b := core.NewBuilder(n)
		var terms []func(core.Labeling) float64
		for range rng.IntN(30) {
			u, v := rng.IntN(n), rng.IntN(n)
			e := [4]float64{brute.Tied(rng), brute.Tied(rng), brute.Tied(rng), brute.Tied(rng)}
			switch rng.IntN(5) {
			case 0:
				b.AddPairwise(u, v, e[0], e[1], e[2], e[3])
			case 1:
				b.AddUnary(u, e[0], e[3])
				v = u
			case 2:
				b.AddProduct(u, v, e[3])
				e = [4]float64{3: e[3]}
			case 3:
				b.AddCut(u, v, e[1])
				e = [4]float64{0, e[1], e[1], 0}
			case 4:
				b.AddConstant(e[0])
				b.AddLinear(u, e[3]-e[0])
				v = u
			}
			terms = append(terms, func(x core.Labeling) float64 { return e[2*x[u]+x[v]] })
		}
		f, err := b.Build()
		if err != nil || b.Rounding() != 0 {
			t.Fatalf("round %d: %v, rounding %v", round, err, b.Rounding())
		}
		for x := range brute.Labelings(n) {
			var want float64
			for _, term := range terms {
				want += term(x)
			}
			if got := f.Energy(x); got != want {
				t.Fatalf("round %d at %v: %v, want %v", round, x, got, want)
			}
		}
	}
}

func TestBuilderIsWithinItsRounding(t *testing.T) {
	for seed := range uint64(6000) {
		rng := rand.New(rand.NewPCG(seed, 7))
		b, weight := core.NewBuilder(2), brute.Tiered(rng)
		// terms has those that count at 00, 01, 10 and 11.
		var terms [4][]float64
		for range 1 + rng.IntN(6) {
			w := weight(rng)
			table := [][4]float64{{0, 0, w, w}, {0, 0, 0, w}, {w, weight(rng), weight(rng), weight(rng)}}[seed%3]
			switch seed % 3 {
			case 0:
				b.AddLinear(0, w)
			case 1:
				b.AddProduct(0, 1, w)
			default:
				b.AddPairwise(0, 1, table[0], table[1], table[2], table[3])
			}
			for k, entry := range table {
				terms[k] = append(terms[k], entry, -table[0])
			}
		}
		f, err := b.Build()
		if err != nil {
			t.Fatal(err)
		}
		for x := range brute.Labelings(2) {
			if !brute.Within(brute.Sum(brute.Terms(f, x)[1:]...), brute.Sum(terms[2*x[0]+x[1]]...), b.Rounding()) {
				t.Fatalf("seed %d at %v: more than %v was rounded", seed, x, b.Rounding())
			}
		}
	}
}

func TestBuilderRefusesBadTerms(t *testing.T) {
	for want, add := range map[string]func(*core.Builder){
		"variable 2 is out of range":  func(b *core.Builder) { b.AddProduct(0, 2, 1) },
		"variable -1 is out of range": func(b *core.Builder) { b.AddCut(-1, -1, 1) },
		"not finite":                  func(b *core.Builder) { b.AddConstant(math.Inf(1)) },
		"must be finite":              func(b *core.Builder) { b.AddLinear(0, math.NaN()) },
		"overflow":                    func(b *core.Builder) { b.AddCut(0, 1, math.MaxFloat64); b.AddCut(1, 0, math.MaxFloat64) },
		"cannot have -3 variables":    func(b *core.Builder) { b.Grow(-3) },
	} {
		b := core.NewBuilder(2)
		add(b)
		if _, err := b.Build(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEnergyIsTheExactSumRoundedOnce(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for p := range brute.Problems(500, 16) {
		f := p.Function
		x, want := random.Labeling(f.N(), rng), new(big.Rat).SetFloat64(f.Constant())
		add := func(w float64, active uint8) { want.Add(want, new(big.Rat).SetFloat64(w*float64(active))) }
		for u, a := range f.Linear() {
			add(a, x[u])
			others, weights := f.Row(u)
			for k, v := range others {
				add(weights[k], map[core.Form]uint8{core.Product: x[u] & x[v], core.Cut: x[u] ^ x[v]}[f.Form()])
			}
		}
		if rounded, _ := want.Float64(); f.Energy(x) != rounded {
			t.Fatalf("%s: %v, want %v", p.Name, f.Energy(x), rounded)
		}
	}
}

func TestTransformationsKeepEveryEnergy(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for round := range 100 {
		n := round % 9
		if round == 0 {
			n = 16
		}
		f, flips := brute.Function(rng, n, rng.Float64(), brute.Tied), random.Labeling(n, rng)
		cut, product, negated, flipped := f.In(core.Cut), f.In(core.Product), f.Negate(), f.Flip(flips)
		submodular, supermodular := f.Decompose()
		if submodular.Hardness(nil).Supermodular != 0 || supermodular.M() > 0 && supermodular.Hardness(nil).Supermodular != 1 {
			t.Fatalf("round %d: a part has edges of the wrong sign", round)
		}
		if f.Hardness(flips) != flipped.Hardness(nil) {
			t.Fatalf("round %d: hardness %v, but flipped %v", round, f.Hardness(flips), flipped.Hardness(nil))
		}
		for x := range brute.Labelings(n) {
			z := slices.Clone(x)
			for u := range z {
				z[u] ^= flips[u]
			}
			got := []float64{cut.Energy(x), product.Energy(x), -negated.Energy(x), flipped.Energy(z), submodular.Energy(x) + supermodular.Energy(x)}
			if want := f.Energy(x); slices.Min(got) != want || slices.Max(got) != want {
				t.Fatalf("round %d at %v: %v, want %v", round, x, got, want)
			}
		}
	}
}

func TestHardnessFollowsThePaper(t *testing.T) {
	b := core.NewBuilder(4)
	b.AddProduct(0, 1, 4)  // edge -2, and +2 at each end
	b.AddProduct(1, 2, -8) // edge +4, and -4 at each end
	b.AddLinear(3, 4)
	f, _ := b.Build()
	want := core.Hardness{Connectivity: 0.25, Supermodular: 0.5, Unary: (2 + 2 + 4 + 4) / 4 / 3.0}
	if got := f.Hardness(nil); got != want {
		t.Fatalf("got %v, want %v", got, want)
	}
}
