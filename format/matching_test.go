package format_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/format"
)

const matchingFile = "c three points and two / p 3 2 4 2 / i0 0 0.5 1.5 / i1 1 2 3 / n0 0 1 / n1 0 1 / " +
	"a 1 0 1 -2 / a 0 0 0 -1 / e 0 2 -4 / a 3 2 1 -0.5 / a 2 2 1 -3 / e 3 0 1e-1"

func TestAMatchingNamesItsPoints(t *testing.T) {
	p := read(t, "", lines(matchingFile))
	p.Labeling, _ = minimum(p)
	if got, _ := write(t, "labels", p); got != lines("x0_0 1 / x0_1 0 / x2_1 1 / x2_1_3 0") {
		t.Errorf("the labels are\n%s", got)
	}
	p.Labeling = nil
	want := lines("p 3 2 4 2 / a 0 0 0 -1 / a 1 0 1 -2 / a 2 2 1 -3 / a 3 2 1 -0.5 / e 0 2 -4 / e 0 3 0.1")
	if got, warnings := write(t, "dd", p); got != want || warnings != "" {
		t.Errorf("wrote\n%s%s", got, warnings)
	}
}

// The assignments come in any order, and an edge may repeat or join an assignment with itself.
func TestAMatchingCostsWhatItsLinesSay(t *testing.T) {
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n, m := 1+rng.IntN(7), rng.IntN(12)
		text, want := fmt.Sprintf("p 4 3 %d %d\n", n, m), make([]float64, 1<<n)
		add := func(a, b int, cost float64) {
			for code := range want {
				if x := labeling(n, code); x[a]&x[b] == 1 {
					want[code] += cost
				}
			}
		}
		points := map[int][2]int{}
		for _, a := range rng.Perm(n) {
			own, cost := [2]int{rng.IntN(4), rng.IntN(3)}, float64(rng.IntN(9)-6)
			text += fmt.Sprintln("a", a, own[0], own[1], cost)
			add(a, a, cost)
			for b, other := range points {
				if own[0] == other[0] || own[1] == other[1] {
					add(a, b, math.Inf(1))
				}
			}
			points[a] = own
		}
		for range m {
			a, b, cost := rng.IntN(n), rng.IntN(n), float64(rng.IntN(9)-4)/2
			text += fmt.Sprintln("e", a, b, cost)
			add(a, b, cost)
		}
		p := read(t, "dd", text)
		named, _ := write(t, "dd", p)
		p.Source.Names = nil
		rng.Shuffle(len(p.Constraints), func(a, b int) { p.Constraints[a], p.Constraints[b] = p.Constraints[b], p.Constraints[a] })
		unnamed, _ := write(t, "dd", p)
		for _, q := range []*core.Problem{p, read(t, "dd", named), read(t, "dd", unnamed)} {
			if got := energies(q); !slices.Equal(got, want) {
				t.Fatalf("%s\nhas the energies %v, want %v", text, got, want)
			}
		}
	}
}

func TestBadMatchings(t *testing.T) {
	for _, c := range [][3]string{
		{"p 3 2 4 2", "p 3 2 5 2", "5 assignments, but number 4 is missing"},
		{"p 3 2 4 2", "p 3 2 4 3", "3 edges, but up to here there are 2"},
		{"p 3 2 4 2", "p 3 2 4 1", "line 12: the header counts 1 edges"},
		{"p 3 2 4 2", "p 3 2 4", "line 2: expected the header"},
		{"p 3 2 4 2", "gm 0 1 / p 3 2 4 2", "multi-graph"},
		{"a 1 0 1", "a 0 0 1", "line 8: the assignment 0 is listed twice"},
		{"a 1 0 1", "a 1 3 1", "line 7: the left point 3 is out of range"},
		{"a 1 0 1", "a 1 0 2", "line 7: the right point 2 is out of range"},
		{"e 0 2 -4", "e 0 4 -4", "line 9: the assignment 4 is out of range"},
		{"e 0 2 -4", "e 0 2", "line 9: the cost is missing"},
		{"e 0 2 -4", "e 0 2 nan", "not finite"},
		{"e 0 2 -4", "e 0 2 -4 1", "line 9: unexpected"},
		{"n1 0 1", "n2 0 1", `found "n2"`},
	} {
		_, _, err := readAll(lines(strings.Replace(matchingFile, c[0], c[1], 1)), format.ReadOptions{Format: "dd"})
		wantError(t, err, c[2])
	}
}

func TestOnlyAMatchingIsWrittenAsOne(t *testing.T) {
	for _, rows := range []string{"a + b = 1", "a + b + c <= 2", "a + 2 b <= 1", "a + b <= 1 / b + c <= 1 / a + c <= 1", "a + b <= 1 / a + c <= 1 / a + d <= 1"} {
		_, _, err := writeAll(format.WriteOptions{Format: "dd"}, read(t, "lp", lines("min / a + b + c + d / st / "+rows+" / bin / a b c d / end")))
		wantError(t, err, "two families")
	}
}
