package format_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/format"
	"qpbf/internal/stated"
)

// domainOf is such as "0..7d/2": the bounds in the file's units, each with the first letter of an origin that is not stated, and any scale.
func domainOf(p *core.Problem, name string) string {
	m := stated.Of(p)
	for u := range m.Names {
		if m.Names[u] != name {
			continue
		}
		lower, upper := m.Origins(u)
		letters, scale := []string{"", "i", "d", "a"}, stated.ScaleOf(p, u)
		text := stated.Spell(m.Domain(u).Lowest, scale) + letters[lower] + ".." + stated.Spell(m.Domain(u).Highest, scale) + letters[upper]
		if m.IsContinuous(u) {
			text += fmt.Sprint("/", scale)
		}
		return text
	}
	return "absent"
}

func TestEachRuleGivesItsStepsAndBounds(t *testing.T) {
	for _, c := range []struct{ rule, objective, rest, name, want string }{
		{"a row implies a bound", "- x", "3 x + y <= 10 / General / x y", "x", "0..3i"},
		{"bounds are passed along", "- x", "x - 2 y <= 0 / y + z <= 4 / General / x y z", "x", "0..8i"},
		{"a disc", "x", "- 4 x + [ x^2 + y^2 ] <= 5 / Bounds / x free / General / x y", "x", "-1i..5i"},
		{"a product", "- x", "[ x * y ] <= 12 / Bounds / 2 <= y <= 5 / General / x y", "x", "0..6i"},
		{"an indicator implies nothing", "- x", "b = 1 -> x <= 5 / General / x / Binary / b", "x", "0..100a"},
		{"covering", "x + y", "8 x + 14 y >= 75 / 3 x + 2 y >= 16 / General / x y", "x", "0..10d"},
		{"a convex cost", "- 14 x + [ 2 x^2 ]/2", "General / x", "x", "0..7d"},
		{"a longest path", "m", "b - a + 99 y >= 3 / a - b - 99 y >= -95 / m - a >= 3 / m - b >= 4 / General / a b m / Binary / y", "m", "0..7d"},
		{"under and over", "u + o", "x + u - o = 5 / Bounds / x <= 9 / General / x u o", "o", "0..4d"},
		{"a flow", "a + b + c", "a + b - c = 4 / General / a b c", "c", "0..4d"},
		{"a product with a bit is split", "m", "m - s >= 1 / s - t + [ 2 y * t - 2 y * s ] >= 3 / General / m s t / Binary / y", "m", "0..4d"},
		{"a hopeless neighbour does no harm", "s + x - p", "s >= 3 / x - s >= 1 / x - p >= 1 / General / s x p", "s", "0..3d"},
		{"dimod's default gives way", "x", "x >= 3 / Bounds / x <= 9007199254740991 / General / x", "x", "0..3d"},
		{"dimod's default may stay", "- x", "Bounds / x <= 9007199254740991 / General / x", "x", "0..9007199254740991"},
		{"the objective falls without end", "- x", "x - y >= 70 / General / x y", "x", "0..1000a"},
		{"a makespan", "m", "m - 2.5 a >= 0 / m + 0.25 a >= 1 / Binary / a", "m", "0d..2.5d/4"},
		{"a coefficient", "m", "3 m - a >= 1 / Binary / a", "m", "0d..0.6666666666666666d/3"},
		{"slack under two budgets", "s + t", "s + a >= 1 / t - a >= 0 / 2 s + 3 t <= 9 / 3 s + 2 t <= 9 / Binary / a", "s", "0d..3d/1"},
		{"a residual may be squared", "[ 2 r^2 ]/2", "2 r - 3 a = -1 / Bounds / r free / Binary / a", "r", "-0.5d..1d/2"},
		{"a total of shares", "z", "z - 2 x - 3 y = 0 / x + y = 1 / Bounds / z free", "x", "0d..1d/1"},
		{"a distance", "d", "d - x >= -3 / d + x >= 2 / Bounds / x <= 9", "x", "0d..9d/2"},
		{"a concave cost", "x + [ - 2 x^2 - 2 y^2 + 4 x * y ]/2", "x + y = 1", "x", "0d..1d/1"},
		{"loads of different weights", "x + y", "x + y = 1 / 3 x <= 2", "x", "0d..0.6666666666666666d/3"},
	} {
		p, err := readAsStated(lines("Minimize / "+c.objective+" / Subject To / "+c.rest+" / End"), format.ReadOptions{})
		if err != nil {
			t.Errorf("%s: %v", c.rule, err)
		} else if got := domainOf(p, c.name); got != c.want {
			t.Errorf("%s: got %s, want %s", c.rule, got, c.want)
		}
	}
}

// Each model would lose its optimum if one of the rules left out one of its conditions.
func TestTheOptimumIsAmongTheValuesThatAreKept(t *testing.T) {
	for _, c := range []struct {
		trap, objective, rest, name string
		best                        float64
	}{
		{"a total passes its cost on", "- z", "z - x = 0 / 3 x <= 2 / Bounds / z free", "x", 2.0 / 3},
		{"an indicator defines no total", "- x + 2 z", "b = 1 -> z - x = 0 / 3 x <= 2 / Bounds / x <= 2 / z <= 9 / Binary / b", "x", 2.0 / 3},
		{"a set can stop a total", "x + 0 z - 5 b", "z - 3 x = -1 / Bounds / z free / Binary / b / SOS / S1:: z:1 b:2", "x", 1.0 / 3},
		{"a set can hold a variable up", "x - 9 b", "Bounds / x >= -5 / General / x / Binary / b / SOS / S1:: x:1 b:2", "x", 0},
		{"a row holds two up", "x + y + p", "x + y - p >= 1 / p - x >= 5 / p - y >= 5 / General / x y p", "p", 11},
		{"a product holds one up", "x", "[ x * y ] >= 500 / Bounds / y <= 20 / General / x y", "x", 25},
		{"sums double", "99 u + w + e", "a + u - w = 1 / b - a >= 0 / c - a - b >= 0 / d - c >= 0 / e - c - d >= 0 / General / a b c d e u w", "e", 4},
		{"a quotient rounds down", "- x", "0.1 x <= 0.3 / General / x", "x", 3},
	} {
		p := must(readAsStated(lines("Minimize / "+c.objective+" / Subject To / "+c.rest+" / End"), format.ReadOptions{}))
		u := slices.Index(stated.Of(p).Names, c.name)
		steps, d := c.best*float64(stated.ScaleOf(p, u)), stated.DomainOf(p, u)
		if steps != math.Trunc(steps) || steps < float64(d.Lowest) || steps > float64(d.Highest) {
			t.Errorf("%s: %v is not in %s", c.trap, c.best, domainOf(p, c.name))
		}
	}
}

func TestAssumedBoundsCannotMatterOnlyBelowTheCostOfPassingThem(t *testing.T) {
	p := must(readAsStated(lines("Minimize / 9 a + 7 b / Subject To / 3 a - 5 b = 1 / General / a b / End"), format.ReadOptions{}))
	for _, c := range []struct {
		values []int64
		want   stated.Origin
	}{{[]int64{0, 0}, stated.Assumed}, {[]int64{2, 1}, stated.Dominated}, {[]int64{52, 31}, stated.Dominated}, {[]int64{57, 34}, stated.Assumed}} {
		if must(0, stated.SetValues(p, c.values)); stated.Weakest(p) != c.want {
			t.Errorf("at %v, with b in %s: got the origin %d, want %d", c.values, domainOf(p, "b"), stated.Weakest(p), c.want)
		}
	}
}

func TestSharesInASetAreWrittenAsIntegers(t *testing.T) {
	p := must(readAsStated(lines("Maximize / x + y / Bounds / x <= 1 / y <= 1 / SOS / S1:: x:1 y:2 / End"), format.ReadOptions{}))
	if text, _ := write(t, "lp", p); !strings.Contains(text, "+ 1 x + 1 y <= 1") || !strings.Contains(text, "General\n x\n y\n") {
		t.Errorf("their sum alone is no set, in\n%s", text)
	}
}

func TestAContinuousVariableWhoseOptimumIsNotWholeIsRefused(t *testing.T) {
	lp := func(objective, rest string) string {
		return "Maximize / " + objective + " / Subject To / " + rest + " / End"
	}
	checkRefusals(t, [][]string{
		{"lp", lp("x + y + z", "x + y <= 1 / y + z <= 1 / odd: z + x <= 1"), `line 2: the variable "x" is continuous`, "not known to be totally unimodular"},
		{"lp", lp("x + y + z", "a: x + 2 y + 3 z <= 2 / b: 3 x + y + 2 z <= 2"), `"x" is continuous`, `its weight in the constraint "b" does not fit`},
		{"lp", lp("x + [ - 2 x^2 ]/2", "x <= 1"), `"x" is continuous`, "the objective curves in it"},
		{"lp", lp("[ 2 x * y ]/2", "x + y <= 1"), `"x" is continuous`, "the objective curves in it"},
		{"lp", lp("x + [ - 2 x^2 ]/2", "b = 1 -> x = 2 / Binary / b"), `"x" is continuous`, "the objective curves in it"},
		{"lp", lp("x", "z - 3 x - y = 0 / x + y = 1 / Bounds / z <= 2"), "is continuous", "does not fit"},
		{"lp", lp("x", "root: [ x^2 ] <= 2"), `"x" is continuous`, `the constraint "root" multiplies it by "x"`},
		{"lp", lp("x", "area: [ k * x ] <= 50 / Bounds / 1 <= k <= 99 / General / k"), `"x" is continuous`, `multiplies it by "k"`},
		{"lp", lp("x", "pi: x - b <= 3.141592653589793 / Binary / b"), `"x" is continuous`, `the constraint "pi" may need it in steps finer than`},
		{"lp", lp("x - d", "d - x >= -1 / d + x >= 1 / d + x <= 2"), "is continuous"},
		{"lp", lp("x", "z - x - 2 y = 0 / x + y = 1 / Bounds / 1.5 <= z <= 9 / z <= 1.9999999999999998"), "is continuous"},
	})
}

func TestTheSenseIsKnownWhenBoundsAreChosen(t *testing.T) {
	text := lines("Minimize / - x / Subject To / x - 3 b >= 2 / General / x / Binary / b / End")
	p := must(readAsStated(text, format.ReadOptions{Maximize: new(true)}))
	if got := domainOf(p, "x"); got != "0..5d" || !p.Source.Maximize {
		t.Errorf("got %s, and maximising: %v", got, p.Source.Maximize)
	}
	stream, _ := write(t, "qpbf", p)
	if p = must(readAsStated(stream, format.ReadOptions{Maximize: new(false)})); domainOf(p, "x") != "0..5a" || p.Source.Maximize {
		t.Errorf("for the other sense, got %s", domainOf(p, "x"))
	}
}

func TestLogicAndProductsInEachFormat(t *testing.T) {
	const (
		columns = "NAME t / ROWS /  N obj /  L r / COLUMNS /  a obj -2 r 1 /  b obj -3 r 1 /  k obj -1 r 1 / RHS /  R r 2 / BOUNDS /  BV B a /  BV B b /  UI B k 4 / "
		lp      = "Minimize / - 2 a - 3 b - k / Subject To / %s / Bounds / k <= 4 / Binary / a b / General / k / %s / End"
	)
	checkOptima(t, []optimum{
		{"mps", columns + "ENDATA", -5, ""},
		{"mps", columns + "INDICATORS /  IF r b 1 / ENDATA", -6, ""},
		{"mps", columns + "INDICATORS /  IF r a 0 / ENDATA", -9, ""},
		{"mps", columns + "QCMATRIX r /  a b 0.5 /  b a 0.5 /  k k -0.5 / ENDATA", -9, ""},
		{"mps", columns + "QCMATRIX r /  a b 0.5 /  b a 0.5 / ENDATA", -4, ""},
		{"mps", columns + "SOS /  S1 SOS pick 1 /  pick a 1 /  pick b 2 / ENDATA", -4, ""},
		{"mps", columns + "SOS /  S1 /  a 1 /  b 2 /  S1 two /  two b:1 /  two k:2 / ENDATA", -3, ""},
		{"lp", fmt.Sprintf(lp, "r: b = 1 / -> / 1 <= a + k <= 2", ""), -6, ""},
		{"lp", fmt.Sprintf(lp, "r: a=0->k+b=1 / s: a=1->k<=0.5", ""), -5, ""},
		{"lp", fmt.Sprintf(lp, "r: 3 >= a - [ - 2 k * b ] + k * a", ""), -5, ""},
		{"lp", fmt.Sprintf(lp, "", "SOS / s0: S1 :: a : 1 b : -2 / one: / S1:: / k:1 / b:2"), -6, ""},
		{"qplib", "t / LBQ / minimize / 2 / 1 / -1 / 0 / 0 / 1 / 1 2 1 2 / 0 / 99 / -99 / 0 / 0.9 / 0" + qplibTail + "0 / 0", -1, ""},
		{"qplib", "t / LBQ / minimize / 2 / 1 / -1 / 0 / 0 / 1 / 1 2 1 2 / 0 / 99 / -99 / 0 / 1 / 0" + qplibTail + "0 / 0", -2, ""},
		{"qplib", "t / LCB / maximize / 1 / 3 / 0 / 0 / 99 / 0 / 0 / 0.1 / 0 / 0 / 0 / 0 / 0 / 0 / 0", 0.3, ""},
	})
}

func TestAnIndicatorHasTheLeastBigMAndASetOfBitsIsOneRow(t *testing.T) {
	p := must(readAsStated(lines("Minimize / 0 k / Subject To / when: b = 1 -> 2 k + c <= 3 / Bounds / k <= 4 / Binary / b c / General / k / SOS / one: S1:: b:1 c:2 / End"), format.ReadOptions{}))
	if got := fmt.Sprint(stated.Of(p).Rows); got != "[{when [{0 2} {2 1} {1 6}] -Inf 9} {one [{1 1} {2 1}] -Inf 1}]" {
		t.Errorf("got the rows %s", got)
	}
}

func TestAContinuousVariableMayBeCalledLikeASection(t *testing.T) {
	model := func(name string) string {
		return strings.ReplaceAll("min / NAME + y / s.t. /  c: NAME + 2 y + k >= 3.5 / bounds /  k <= 1 / general /  k / binary /  y / end", "NAME", name)
	}
	checkOptima(t, []optimum{{"lp", model("end"), 1.5, ""}})
	checkRefusals(t, [][]string{{"lp", model("binary"), "line 9", "rename the variable"}})
}

func TestBitsAloneAreNotStoredForAChangedModelWithDerivedBounds(t *testing.T) {
	p := read(t, "lp", lines("Minimize / x / Subject To / x >= 3 / General / x / End"))
	p.Constraints = append(p.Constraints, core.AtLeast(1, core.Term{Variable: 0, Weight: 1}))
	for _, to := range []string{"qpbf", "text"} {
		_, _, err := writeAll(format.WriteOptions{Format: to}, p)
		wantError(t, err, "changed after it was lowered")
	}
	if _, warnings := write(t, "lp", p); !strings.Contains(warnings, "bounds that may cut off the optimum") {
		t.Errorf("got the warnings %q", warnings)
	}
}
