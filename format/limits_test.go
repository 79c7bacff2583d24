package format_test

import (
	"runtime"
	"slices"
	"strings"
	"testing"

	"qpbf/format"
)

// refusedWithin checks the error, and that reading allocated at most so many megabytes.
func refusedWithin(t *testing.T, megabytes uint64, from, input, cause string) {
	t.Helper()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, _, err := readAll(input, format.ReadOptions{Format: from})
	runtime.ReadMemStats(&after)
	if wantError(t, err, cause); (after.TotalAlloc-before.TotalAlloc)>>20 > megabytes {
		t.Errorf("%s %.40q took %d MB", from, input, (after.TotalAlloc-before.TotalAlloc)>>20)
	}
}

// claims are headers for N variables and M pairs, each with a term at the far end.
var claims = map[string]string{
	"maxcut":     "N M / 1 48999999 1",
	"mqlib":      "N M / 48999999 48999999 1",
	"orlib":      "1 / N M / 48999999 48999999 1",
	"qubo":       "p qubo 0 N 1 M / 48999999 48999999 1",
	"coo":        "# vartype=SPIN / N N 1 / 0",
	"uai":        "MARKOV / N / 2 2",
	"kolmogorov": "nodes=N / edges=M / labels=2 / type=int / n 48999999 0 1 / e 0 48999999 1 2 3 5",
	"qplib":      "t / QBN / minimize / N / 0 / 1 / 1 / 48999999 1",
	"mtx":        "%%MatrixMarket matrix coordinate real general / N N M / 48999999 48999999 1",
	"bqm":        `{"num_variables": N, "num_interactions": M`,
	"text":       "qpbf-text 1 / variables N / name 48999999 a / cut 0 1 1 / product 0 48999999 1 / linear 48999999 1",
}

func claim(text, n, m string) string {
	return lines(strings.NewReplacer("QBN", "QBN", "SPIN", "SPIN", "MARKOV", "MARKOV", "Matrix", "Matrix", "Market", "Market", "N", n, "M", m).Replace(text))
}

func TestHeadersPastTheLimits(t *testing.T) {
	for name, text := range claims {
		refusedWithin(t, 4, name, claim(text, "2000000000", "5"), "--max-variables")
		if strings.Contains(claim(text, "1", "987"), "987") {
			refusedWithin(t, 4, name, claim(text, "49000000", "2000000000"), "--max-pairs")
		}
	}
	refusedWithin(t, 4, "", streamOf(sizeChunk(2000000000, 0)), "--max-variables")
	refusedWithin(t, 4, "", streamOf(sizeChunk(100000, 600000000)), "--max-pairs")
}

func TestAClaimAloneAllocatesNothing(t *testing.T) {
	for name, text := range claims {
		refusedWithin(t, 4, name, claim(text, "49000000", "499000000"), "line ")
	}
	refusedWithin(t, 4, "", streamOf(sizeChunk(49000000, 499000000)), "shorter")
	// Here the number of blocks is right, but they are empty.
	blocks := slices.Repeat([]string{chunk("LINE", nil), chunk("DEGR", nil)}, 1496)
	refusedWithin(t, 4, "", streamOf(append([]string{sizeChunk(49000000, 0)}, blocks...)...), "wrong type or length")
}

func TestInflatingInput(t *testing.T) {
	megabyte := strings.Repeat("# nothing here.\n", 1<<16)
	refusedWithin(t, 16, "maxcut", zstded("2 1\n")+strings.Repeat(zstded(megabyte), 1000), "inflates")
	notes := chunk("NOTE", []byte(megabyte))
	refusedWithin(t, 16, "", streamOf(append([]string{sizeChunk(0, 0)}, slices.Repeat([]string{wrap(notes, zstded(notes))}, 1000)...)...), "inflates")
	refusedWithin(t, 16, "", streamOf(sizeChunk(0, 0), wrap(chunk("NOTE", nil), strings.Repeat(zstded(megabyte), 1000))), "does not inflate as its header says")
}

func TestLimitsCanBeSet(t *testing.T) {
	p := read(t, "coo", lines("0 1 1 / 0 2 1 / 1 2 1"))
	for _, name := range problemFormats() {
		output, _ := write(t, name, p)
		if name == "maxcut" { // Its indicator is one more variable.
			output = lines("3 3 / 1 2 1 / 1 3 1 / 2 3 1")
		}
		if _, _, err := readAll(output, format.ReadOptions{Format: name, MaxVariables: 3, MaxPairs: 3}); err != nil {
			t.Errorf("%s, at the limits: %v", name, err)
		}
		_, _, err := readAll(output, format.ReadOptions{Format: name, MaxVariables: 2})
		wantError(t, err, "--max-variables")
		_, _, err = readAll(output, format.ReadOptions{Format: name, MaxPairs: 1})
		wantError(t, err, "--max-pairs")
	}
}

func TestAnEndlessLine(t *testing.T) {
	_, _, err := readAll(strings.Repeat("7", 65<<20), format.ReadOptions{Format: "coo"})
	wantError(t, err, "line 1", "at most 67108864 bytes")
}
