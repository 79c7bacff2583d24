package conflict

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// hiding is infeasible where a list has all of one of the cores.
func hiding(cores ...[]int) func([]int) verdict {
	return func(list []int) verdict {
		for _, core := range cores {
			if !slices.ContainsFunc(core, func(k int) bool { return !slices.Contains(list, k) }) {
				return infeasible
			}
		}
		return feasible
	}
}

func TestProgressionTakesFewTests(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct{ n, k, most int }{{4096, 0, 1}, {4096, 1, 38}, {4096, 5, 5*24 + 14}, {200, 200, 200 + 16}} {
		core, tests := rng.Perm(c.n)[:c.k], 0
		kept, minimal := shrink(numbers(c.n), func() bool { return false }, func(list []int) verdict {
			tests++
			return hiding(core)(list)
		})
		slices.Sort(kept)
		if slices.Sort(core); !minimal || !slices.Equal(kept, core) || tests > c.most {
			t.Errorf("%d of %d: got %d after %d tests, and minimal is %v", c.k, c.n, len(kept), tests, minimal)
		}
	}
}

func TestDoubtAndAStopLeaveASetThatIsInfeasible(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var proven int
	for range 3000 {
		truth, left, doubt := hiding(rng.Perm(12)[:1+rng.IntN(4)], rng.Perm(12)[:3]), rng.IntN(40), rng.IntN(3)
		kept, minimal := shrink(numbers(12), func() bool { return left <= 0 }, func(list []int) verdict {
			if left--; rng.IntN(6) < doubt {
				return unknown
			}
			return truth(list)
		})
		if truth(kept) != infeasible {
			t.Fatalf("%v can hold", kept)
		}
		for k := 0; k < len(kept) && minimal; k++ {
			if truth(slices.Concat(kept[:k], kept[k+1:])) == infeasible {
				t.Fatalf("%v passes for minimal, but does not need %d", kept, kept[k])
			}
		}
		if minimal && doubt > 0 {
			proven++
		}
	}
	if proven == 0 {
		t.Error("no doubt was ever cleared")
	}
}
