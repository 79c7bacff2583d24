package format_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/model"
	"qpbf/format"
	"qpbf/internal/stated"
)

// mostLines of evidence, fixings and merges are text.
const mostLines = 1 << 16

// manyFixings has so many of those in all, with the variables falling from the middle and then from the top.
func manyFixings(count int) *core.Problem {
	n := count + 2
	b := core.NewBuilder(n)
	b.AddLinear(1, -2)
	p := &core.Problem{Name: "many fixings", Function: must(b.Build()), Labeling: make(core.Labeling, n), Flips: make(core.Labeling, n)}
	for k := range count {
		u, value := 2+(count+count/2-k)%count, uint8(k%3%2)
		switch p.Labeling[u], p.Flips[k] = value, 1-value; {
		case k < 5:
			p.Evidence = append(p.Evidence, core.Assignment{Variable: u, Value: value})
		case k%1000 == 0:
			p.Merged = append(p.Merged, core.Merge{Variable: u, Into: k / 1000 % 2, Opposite: value == 1})
		default:
			p.Fixed = append(p.Fixed, core.Assignment{Variable: u, Value: value})
		}
	}
	p.Refresh()
	return p
}

// longAnswer has whole blocks of bytes above 127, of one repeated number, and of 16 bits.
func longAnswer() *core.Problem {
	const n, labels = 100_000, 200
	weights, start := make([]float64, n), make([]float64, n)
	for u := range n {
		weights[u], start[u] = float64(max(u/2-35_000, 0)/100*100-7), float64(u%labels)
	}
	return must(model.FromArrays(map[string]model.Array{
		"unary": {Shape: []int{n, labels}}, "start": {Shape: []int{n}, Numbers: start},
		"offsets": {Shape: []int{1, 1}, Numbers: []float64{1}}, "offset_weights": {Shape: []int{1, n}, Numbers: weights},
	}))
}

func TestOnlyManyFixingsRaiseARecord(t *testing.T) {
	for count, version := range map[int]byte{mostLines: 1, mostLines + 1: 3} {
		p := manyFixings(count)
		want, _ := write(t, "text", p)
		both := streams(p)
		if !strings.HasPrefix(both[1], chunk("OPEN", []byte{version, 0, 0, 0})) || strings.Contains(both[1], "\nfixed ") != (version == 1) || !strings.HasPrefix(want, "qpbf-text 1") {
			t.Errorf("%d fixings are not stored as version %d", count, version)
		}
		for _, stream := range append(both, pass(both[0], format.WriteOptions{}, nil)) {
			if got, _ := write(t, "text", read(t, "", stream)); got != want {
				t.Errorf("%d fixings came back changed", count)
			}
		}
	}
}

func TestGoldenNoteArrays(t *testing.T) {
	stored, want := string(must(os.ReadFile("testdata/notes.qpbf"))), []*core.Problem{manyFixings(70_000), longAnswer()}
	got, _, err := readAll(stored, format.ReadOptions{AsStated: true})
	gotText, _ := write(t, "text", must(got, err)...)
	if wantText, _ := write(t, "text", want...); gotText != wantText || stated.Values(got[1])[99_999] != 199 {
		t.Error("the records read differently")
	}
	plain := streams(want...)[1]
	if pass(stored, format.WriteOptions{Uncompressed: true}, nil) != plain || strings.Contains(plain, "array answer") {
		t.Error("the writer has changed")
	}
}

// noteArrays are the chunks of arrays of small numbers, given as a name and its numbers in turn.
func noteArrays(arrays ...string) string {
	var heads string
	values := []byte{1}
	for a := range slices.Chunk(arrays, 2) {
		heads, values = heads+head(a[0], uint64(len(a[1]))), append(values, a[1]...)
	}
	return modelStream(3, chunk("MODL", nil), chunk("NARR", []byte(heads)), chunk("NNUM", values))
}

func TestNoteArraysMeanWhatTheManualSays(t *testing.T) {
	p := read(t, "", noteArrays("bits.fixed_steps", "\x02", "bits.fixed_values", "\x01", "bits.labeling", "\x00\x01\x01",
		"bits.merged_steps", "\x01", "bits.merged_into", "\x00", "bits.merged_opposite", "\x01"))
	if got := fmt.Sprint(p.Fixed, p.Merged, p.Labeling); got != "[{2 1}] [{1 0 true}] 011" {
		t.Errorf("got %s", got)
	}
}

func TestMalformedNoteArrays(t *testing.T) {
	heads, one := chunk("NARR", []byte(head("bits.flips", 3))), chunk("NNUM", []byte{6, 1, 0, 0})
	for input, cause := range map[string]string{
		modelStream(2, heads, one):                "out of place",
		modelStream(3, heads, one):                "out of place",
		modelStream(3, chunk("MODL", nil), heads): "shorter",
		streamOf(sizeChunk(1, 0), chunk("LINE", []byte{6, 1}), chunk("DEGR", []byte{1, 0})): "wrong type",
		noteArrays("answer.values", "\x00\x00\x00"):                                         "out of place",
		noteArrays("bits.later", "\x00"):                                                    "none that this release knows",
		noteArrays("bits.labeling", "\x00\x02\x00"):                                         "from 0 to 1",
		noteArrays("bits.labeling", "\x00\x01"):                                             "2 values for 3",
		noteArrays("bits.fixed_steps", "\x01"):                                              "differ in length",
		noteArrays("bits.fixed_steps", "\x02\x01", "bits.fixed_values", "\x00\x00"):         "out of range",
		noteArrays("bits.fixed_steps", "\x02\x00", "bits.fixed_values", "\x00\x00"):         "twice",
	} {
		_, _, err := readAll(input, format.ReadOptions{})
		wantError(t, err, cause)
	}
	repeats := slices.Repeat([]string{chunk("NNUM", make([]byte, 9))}, 1<<12)
	refusedWithin(t, 10, "", modelStream(3, append([]string{chunk("MODL", nil), chunk("NARR", []byte(head("bits.flips", 1<<27)))}, repeats...)...), "inflation")
}

// FuzzNoteArrays gets past the checksums, for a function and for a model.
func FuzzNoteArrays(f *testing.F) {
	f.Add(false, []byte(head("bits.fixed_steps", 2)+head("bits.fixed_values", 2)+head("bits.labeling", 3)), []byte{1, 2, 0xff, 1, 0, 0, 0, 1}, []byte("merged 0 1 same\n"))
	f.Add(false, []byte(head("bits.merged_steps", 1)+head("bits.merged_into", 1)+head("bits.merged_opposite", 1)), []byte{6, 2, 1, 1}, []byte("flips 010\n"))
	f.Add(true, []byte(head("answer.values", 2)+head("lowered.fixed", 2)), []byte{6, 1, 0, 2, 1}, []byte("array answer.values 1\n"))
	f.Fuzz(func(t *testing.T, ofModel bool, heads, values, notes []byte) {
		chunks := []string{chunk("MODL", nil)}
		if ofModel {
			chunks = []string{spinHeads, chunk("NUMS", []byte{1, 3, 0, 1, 2, 7})}
		}
		checkAnyInput(t, "qpbf", modelStream(3, append(chunks, chunk("NARR", heads), chunk("NNUM", values), chunk("NOTE", notes))...))
	})
}
