package discrete

import (
	"math/bits"
	"math/rand/v2"
	"testing"
)

func matrixOf(dense [][]int) matrix {
	m := matrix{len(dense[0]), make([][]cell, len(dense))}
	for k, row := range dense {
		for u, w := range row {
			if w != 0 {
				m.rows[k] = append(m.rows[k], cell{int32(u), w < 0})
			}
		}
	}
	return m
}

// hasUnitMinors expands every determinant along its first row.
func hasUnitMinors(dense [][]int) bool {
	width := len(dense[0])
	minors := make([]int, 1<<len(dense)<<width)
	minors[0] = 1
	for rows := uint(1); rows < 1<<len(dense); rows++ {
		first := bits.TrailingZeros(rows)
		for columns := uint(1); columns < 1<<width; columns++ {
			if bits.OnesCount(rows) != bits.OnesCount(columns) {
				continue
			}
			determinant, sign := 0, 1
			for u := range width {
				if columns>>u&1 == 1 {
					determinant, sign = determinant+sign*dense[first][u]*minors[(rows^1<<first)<<width|columns^1<<u], -sign
				}
			}
			if minors[rows<<width|columns] = determinant; determinant*determinant > 1 {
				return false
			}
		}
	}
	return true
}

func TestUnimodularityAgreesWithTheDeterminants(t *testing.T) {
	random, verdicts := rand.New(rand.NewPCG(1, 2)), map[bool]int{}
	for range 3000 {
		dense, width, negatives := make([][]int, 2+random.IntN(5)), 2+random.IntN(6), random.IntN(2)
		for k := range dense {
			dense[k] = make([]int, width)
			for range 2 + random.IntN(3) {
				dense[k][random.IntN(width)] = 1 - 2*negatives*random.IntN(2)
			}
		}
		want := hasUnitMinors(dense)
		if verdicts[want]++; matrixOf(dense).isUnimodular() != want {
			t.Fatalf("%v: want %v", dense, want)
		}
	}
	if min(verdicts[true], verdicts[false]) < 500 {
		t.Errorf("the verdicts are one-sided: %v", verdicts)
	}
}

// Each is too large to be tried in full, and only one rule shows it.
func TestLargeUnimodularMatricesAreRecognised(t *testing.T) {
	const size = 9
	build := func(rows, width int, at func(k, u int) bool, negative func(k, u int) bool) [][]int {
		dense := make([][]int, rows)
		for k := range dense {
			dense[k] = make([]int, width)
			for u := range width {
				if at(k, u) {
					dense[k][u] = int(boolSign(negative == nil || !negative(k, u)))
				}
			}
		}
		return dense
	}
	ends := func(k, u int) bool { return u == k/size || u == k%size }
	complete := build(size*size, size, ends, func(k, u int) bool { return u == k/size })
	shifts := build(3*size, 3*size, func(k, u int) bool { return u >= k && u < k+size+1 }, nil)
	assignment := build(2*size+2, size*size, func(k, u int) bool {
		return k == u/size || k == size+u%size || k == 2*size && u%size < 4 || k == 2*size+1 && u/size < 4
	}, nil)
	for name, dense := range map[string][][]int{
		"differences": complete, "intervals": shifts, "an assignment with limits on groups": assignment,
		"two kinds side by side": build(len(complete)+len(shifts), 4*size,
			func(k, u int) bool {
				return k < len(complete) && u < size && complete[k][u] != 0 || k >= len(complete) && u >= size && shifts[k-len(complete)][u-size] != 0
			},
			func(k, u int) bool { return k < len(complete) && complete[k][u] < 0 }),
	} {
		if m := matrixOf(dense); !m.isUnimodular() || !m.transposed().isUnimodular() {
			t.Errorf("%s: not recognised", name)
		}
	}
	if matrixOf(build(size, size, func(k, u int) bool { return u == k || u == (k+1)%size }, nil)).isUnimodular() {
		t.Error("an odd cycle is taken for unimodular")
	}
}
