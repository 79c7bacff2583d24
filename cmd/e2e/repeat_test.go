package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// A stream of dense and sparse problems, which take different paths through the solvers.
const mixedStream = `qpbf-gen -n 70 --connectivity 0.06,0.6 --count 2; qpbf-gen grid --width 12 --height 9`

func TestLabelingsRepeat(t *testing.T) {
	forEachMethod(t, func(t *testing.T, method string) {
		stream := run(t, "", mixedStream)
		method += " --seed 7"
		want := labelings(evaluate(t, stream, method+" --threads 1"))
		if len(want) != 5 {
			t.Fatalf("got %d records, want 5", len(want))
		}
		variants := []string{method + " --threads 2", "qpbf-convert --to text | " + method + " -u"}
		for _, kernel := range []string{"generic", "avx2", "avx512", "neon"} {
			if attempt(t, "", "QPBF_KERNEL="+kernel+" qpbf-gen --version").status == 0 {
				variants = append(variants, "QPBF_KERNEL="+kernel+" "+method)
			}
		}
		for _, variant := range variants {
			if got := labelings(evaluate(t, stream, variant)); !slices.Equal(got, want) {
				t.Errorf("%s gives\n%q, but one thread gives\n%q", variant, got, want)
			}
		}
	})
}

// A lone problem gets every thread, and one in a stream may get just one.
func TestNeighboursChangeNothing(t *testing.T) {
	forEachMethod(t, func(t *testing.T, method string) {
		const sweep = "qpbf-gen -n 90 --connectivity 0.05,0.3,0.8"
		together := labelings(evaluate(t, "", sweep+" | "+method))
		for index, want := range together {
			alone := labelings(evaluate(t, "", fmt.Sprintf("%s --shard %d/3 | %s", sweep, index, method)))
			if !slices.Equal(alone, []string{want}) {
				t.Errorf("problem %d alone gives %q, and in the stream %q", index, alone, want)
			}
		}
	})
}

func TestShardsMakeUpTheSweep(t *testing.T) {
	setUp(t)
	records := func(shard string) []string {
		text := run(t, "", "qpbf-gen -n 6,9 --unary 0,0.5 --count 2 --seed 3 "+shard+" | qpbf-convert --to text | grep -v ^qpbf-")
		return strings.Split(text, "problem ")[1:]
	}
	want := slices.Sorted(slices.Values(records("")))
	if len(slices.Compact(slices.Clone(want))) != 8 {
		t.Fatalf("the sweep does not have 8 different problems: %q", want)
	}
	for _, first := range []int{0, 1} {
		var got []string
		for i := range 3 {
			got = append(got, records(fmt.Sprintf("--shard %d/3", first+i))...)
		}
		if slices.Sort(got); !slices.Equal(got, want) {
			t.Errorf("the shards from %d differ from the whole sweep", first)
		}
	}
}

func TestNoStageLosesGround(t *testing.T) {
	setUp(t)
	backwards := slices.Clone(methods)
	slices.Reverse(backwards)
	for _, order := range [][]string{methods, backwards} {
		for _, row := range evaluate(t, run(t, "", mixedStream), "qpbf-suppress | "+strings.Join(order, " | ")) {
			if len(row.Stages) != 1+len(methods) || *row.Stages[len(methods)].Energy != *row.Energy {
				t.Fatalf("%s: the history %+v does not lead to the energy %v", row.Name, row.Stages, *row.Energy)
			}
			for k := 2; k < len(row.Stages); k++ {
				if *row.Stages[k].Energy > *row.Stages[k-1].Energy {
					t.Errorf("%s: %s raised the energy", row.Name, row.Stages[k].Stage)
				}
			}
		}
	}
}
