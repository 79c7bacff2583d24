package format_test

import (
	"bytes"
	"math"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/model"
	"qpbf/format"
)

// typedModel has three bits, a variable with three labels, an integer from -1 to 4, and every kind of term.
const typedModel = `variables 5
name 3 colour
name 4 level
cut 0 1 1.5
array domains.lowest 0 0 0 0 -1
array domains.highest 1 1 1 2 4
array domains.labels 0 0 0 1 0
array row_products.degrees 2
array row_products.variables 0 2
array row_products.values 1 0
array products.first 4 4 -1
array products.second 4 0 -1
array products.weights 0.1 -3 7
array monomials.degrees 3
array monomials.variables 0 1 2
array monomials.values 1 1 0
array monomials.weights -2
array spins.degrees 2
array spins.variables 1 2
array spins.weights 4
array tables.arities 2 2
array tables.lengths 6 2
array tables.sparse 0 1
array tables.otherwise 0 5
array tables.energies 1 2 inf 4 5 6 -1 -2
array tables.labels 0 0 2 1
array tables.uses 0 1 0
array tables.scopes 0 3 3 1 2 3
array evidence.variables 1
array evidence.values 1
array answer.values 1 1 0 1 1
constraint cap: 2 x4 + x3 - x5 <= 6
`

// fullModel has something in every array that version 3 holds, but for the one of infeasibleModel.
func fullModel(t testing.TB) *core.Problem {
	p := must(must(must(format.NewReader(strings.NewReader(typedModel), format.ReadOptions{AsStated: true})).Next()).Problem())
	p.SetSense(true)
	must(0, p.Lower())
	// The bits 7 and 8 both add 2 to the level.
	other := slices.Clone(p.Labeling)
	other[7], other[8] = other[8], other[7]
	p.Name, p.Labeling, p.Flips = "every array", other, labeling(p.Function.N(), 5)
	p.Fixed, p.Merged = []core.Assignment{{Variable: 5}}, []core.Merge{{Variable: 2, Into: 0, Opposite: true}}
	p.LowerBound = new(-40.5)
	p.Ranking = &core.Ranking{Wanted: 2, Distance: 1, Labelings: []core.Labeling{other}, Proven: true}
	p.Stages = []core.Stage{{Name: "prove", Seconds: 0.25, Energy: -10.6, Stop: core.StopTime, Bounds: []core.Point{{Seconds: 0.125, Energy: -40.5}}}}
	p.Refresh()
	return p
}

func infeasibleModel(t testing.TB) *core.Problem {
	p := read(t, "", typedModel+"constraint never: x4 >= 5\n")
	p.Name, p.Infeasible = "infeasible", true
	p.Refresh()
	return p
}

// onBits spells out every field of a problem but its model.
func onBits(t testing.TB, p *core.Problem) string {
	q := *p
	q.Model = nil
	text, _ := write(t, "text", &q)
	return text
}

func TestGoldenVersion3(t *testing.T) {
	stream, text := string(must(os.ReadFile("testdata/version3.qpbf"))), strings.ReplaceAll(string(must(os.ReadFile("testdata/version3.txt"))), "\r", "")
	problems, warnings, err := readAll(stream, format.ReadOptions{})
	if len(problems) != 4 || err != nil || warnings != "" {
		t.Fatalf("got %d records, error %v", len(problems), err)
	}
	fromText, _, err := readAll(text, format.ReadOptions{})
	want := []*core.Problem{fullModel(t), infeasibleModel(t)}
	for k, p := range append(problems, must(fromText, err)...) {
		if got, want := onBits(t, p), onBits(t, want[k%2]); got != want || p.Infeasible != (k%2 == 1) {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
	// The pair, the products, the monomial, the spins and the three uses of tables.
	p, sum := problems[0], 0+(0.1-3+7)-2-4+(5+5+2)
	if values, energy := model.Values(p), p.Energy(p.Labeling); !slices.Equal(values, []int64{1, 1, 0, 1, 1}) || math.Abs(energy+sum) > 1e-12 {
		t.Errorf("got %v with the energy %v, want %v", values, energy, -sum)
	}
	if !strings.HasSuffix(stream, streams(want...)[1]) {
		t.Error("the writer no longer writes version 3")
	}
	if again, _ := write(t, "text", want...); again != text {
		t.Errorf("the text changed to\n%s", again)
	}
}

func TestOnlyAModelThatIsNoFunctionOfBitsIsVersion3(t *testing.T) {
	for _, c := range []struct {
		from, input string
		version     byte
	}{
		{"uai", "MARKOV 2 2 2 1 2 0 1 4 1 0 3 4", 1},
		{"cnf", "p cnf 2 1 / 1 -2 0", 1},
		{"lp", "min / x + y / st / x + y >= 1 / bounds / x <= 1 / y <= 1 / gen / x y / end", 2},
		{"wcnf", "h 1 2 3 0 / 2 -1 0", 2},
		{"uai", "MARKOV 1 3 1 1 0 3 1 2 3", 3},
		{"wcsp", "a 3 2 1 9 / 2 2 2 / 3 0 1 2 0 1 / 1 1 1 4", 3},
		{"cnf", "p cnf 3 1 / 1 -2 3 0", 3},
		{"coo", "# vartype=SPIN / 0 1 2 1", 3},
		{"opb", "min: +1 x1; / +1 x1 x2 +1 x3 >= 1;", 3},
		{"lp", "min / k / bounds / k <= 2 / gen / k / end", 3},
		{"text", "variables 3 / product 0 1 2 -1", 3},
	} {
		p := read(t, c.from, lines(c.input))
		text, _ := write(t, "text", p)
		if !strings.HasPrefix(streams(p)[1], chunk("OPEN", []byte{c.version, 0, 0, 0})) || !strings.HasPrefix(text, "qpbf-text "+string('0'+c.version)) {
			t.Errorf("%s: want version %d, got\n%s", c.input, c.version, text)
		}
		if p.Function == nil || (p.Model != nil) != (c.version == 3) {
			t.Errorf("%s: the reader gave the function %v and the model %v", c.input, p.Function, p.Model)
		}
	}
}

func TestAStreamIsRaisedVersionByVersion(t *testing.T) {
	want := []*core.Problem{fullProblem(), newestProblem(), fullModel(t), newestProblem(), fullProblem()}
	mixed, uncompressed := streams(want...)[1], format.WriteOptions{Uncompressed: true}
	raising := func(version uint32, records uint64) string {
		return chunk("OPEN", le.AppendUint64(le.AppendUint32(nil, version), records))
	}
	if strings.Count(mixed, "OPEN") != 3 || !strings.Contains(mixed, raising(2, 1)) || !strings.Contains(mixed, raising(3, 2)) {
		t.Error("the versions are wrong")
	}
	if pass(mixed, uncompressed, nil) != mixed || pass(mixed, uncompressed, func(*core.Problem) {}) != mixed {
		t.Error("passing on changes the stream")
	}
	_, _, err := readAll(strings.Replace(streams(fullModel(t), fullProblem())[1], chunk("STOP", le.AppendUint64(nil, 2)), raising(2, 2), 1), format.ReadOptions{})
	wantError(t, err, "lowers")
}

func head(name string, length uint64) string {
	return string(append(le.AppendUint64(nil, length), byte(len(name)))) + name
}

// modelStream has a record of three variables and no function, with these further chunks.
func modelStream(version uint32, chunks ...string) string {
	zeros := []byte{1, 0, 0, 0}
	return streamOfVersion(version, append([]string{sizeChunk(3, 0), chunk("LINE", zeros), chunk("DEGR", zeros), rowsChunk(0, 0)}, chunks...)...)
}

var spinHeads = chunk("MODL", []byte(head("spins.degrees", 1)+head("spins.variables", 3)+head("spins.weights", 1)))

func TestAStagePassesTheTermsOnAsTheyArrived(t *testing.T) {
	// The writer would store these numbers in 8 bits.
	numbers := chunk("NUMS", []byte{2, 3, 0, 0, 0, 1, 0, 2, 0, 7, 0})
	output := pass(modelStream(3, spinHeads, numbers), format.WriteOptions{Uncompressed: true}, func(p *core.Problem) {
		must(0, p.Observe([]core.Assignment{{Variable: 1}}))
		p.Labeling = p.Settle(labeling(p.Function.N(), 5))
	})
	if p := read(t, "", output); !strings.Contains(output, numbers) || p.Energy(p.Labeling) != -7 || len(p.Evidence) != 1 {
		t.Errorf("got %q", output)
	}
}

func TestMalformedModelsWithGoodChecksums(t *testing.T) {
	numbers := chunk("NUMS", []byte{1, 3, 0, 1, 2, 7})
	heads := func(list ...string) string { return chunk("MODL", []byte(strings.Join(list, ""))) }
	for input, cause := range map[string]string{
		modelStream(2, spinHeads, numbers):                                                     "out of place",
		modelStream(3, spinHeads, spinHeads, numbers):                                          "out of place",
		modelStream(3, spinHeads):                                                              "shorter",
		modelStream(3, numbers, spinHeads):                                                     "longer",
		modelStream(3, spinHeads, chunk("NUMS", []byte{1, 3, 0})):                              "wrong type or length",
		modelStream(3, heads(head("spins.degrees", 0)[:12])):                                   "cut short",
		modelStream(3, heads(head("Spins", 0))):                                                "two words",
		modelStream(3, heads(head("spins.degrees", 0), head("spins.degrees", 0))):              "twice",
		modelStream(3, heads(head("spins.degrees", 1<<31))):                                    "more than",
		modelStream(3, heads(head("kernels.widths", 0))):                                       `the kind "kernels", which this release does not know`,
		modelStream(3, heads(head("answer.values", 0))):                                        "belongs in the notes",
		modelStream(3, spinHeads, numbers, chunk("NOTE", []byte("array spins.weights 1\n"))):   "out of place",
		modelStream(2, chunk("NOTE", []byte("array answer.values 0 0 0\n"))):                   "out of place",
		modelStream(3, spinHeads, numbers, chunk("NOTE", []byte("fixed 0 1\n"))):               "has not been lowered",
		modelStream(3, spinHeads, numbers, chunk("NOTE", []byte("array answer.values 2 0\n"))): "2 values for 3",
	} {
		_, _, err := readAll(input, format.ReadOptions{})
		wantError(t, err, cause)
	}
	repeats := slices.Repeat([]string{chunk("NUMS", make([]byte, 9))}, 1<<12)
	refusedWithin(t, 10, "", modelStream(3, append([]string{heads(head("products.weights", 1<<27))}, repeats...)...), "inflation")
}

func TestBadArrays(t *testing.T) {
	for _, c := range [][3]string{
		{"lowest 0 0 0 0 -1", "lowest 0 0 0 0", "one entry for each of the 5"},
		{"lowest 0 0 0 0 -1", "lowest 0 0 0 0 5", "variable 4 has no value from 5 to 4"},
		{"lowest 0 0 0 0 -1", "lowest 0 0 0 0 0.5", "integer bounds"},
		{"lowest 0 0 0 0 -1", "lowest 0 0 0 1 -1", "numbered from 0"},
		{"highest 1 1 1 2 4", "highest 1 1 1 2 9007199254740991", "2^53"},
		{"cut 0 1", "cut 0 4", "variable 4 is not a bit"},
		{"first 4 4 -1", "first 4 5 -1", "products: variable 5 is out of range"},
		{"first 4 4 -1", "first 4 4 0.5", "no integer of 32 bits"},
		{"first 4 4 -1", "first 4 4", "do not fit"},
		{"weights 0.1", "weights inf", "overflows"},
		{"weights 0.1", "weights nan", "line 13"},
		{"monomials.variables 0", "monomials.variables 3", "monomials: variable 3 is not a bit"},
		{"monomials.values 1", "monomials.values 2", "not 0 or 1"},
		{"monomials.degrees 3", "monomials.degrees -3", "do not fit"},
		{"spins.degrees 2", "spins.degrees 17", "at most 16"},
		{"row_products.degrees 2", "row_products.degrees 2 0", "no factors"},
		{"- x5", "- x6", "constraint cap: variable 6 is out of range"},
		{"uses 0 1 0", "uses 0 2 0", "no table 2"},
		{"uses 0 1 0", "uses 0 1", "do not fit"},
		{"scopes 0 3", "scopes 0 4", "variable 4 is an integer"},
		{"scopes 0 3", "scopes 0 1", "6 entries, but its scope needs 4"},
		{"labels 0 0 2 1", "labels 0 0 2 2", "variable 1 has no label 2"},
		{"labels 0 0 2 1", "labels 2 1 0 0", "do not come after"},
		{"evidence.values 1", "evidence.values 2", "cannot have the value 2"},
		{"evidence.values 1", "evidence.values 1 1\narray evidence.variables 1", "given twice"},
		{"values 1 1 0 1 1", "values 1 1 0 3 1", "the answer: variable 3 cannot have the value 3"},
		{"answer.values", "answer.solutions", "need a ranking"},
		{"answer.values", "energy.negated", "the one number 1"},
		{"spins.weights", "spins.phases", `the array "spins.phases", which this release does not know`},
		{"spins.weights", "weights", "two words"},
	} {
		_, _, err := readAll(strings.Replace(typedModel, c[0], c[1], 1), format.ReadOptions{AsStated: true})
		wantError(t, err, c[2])
	}
	if p := read(t, "", typedModel+"array answer.later 1\n"); p.Labeling == nil {
		t.Error("an unknown part of the answer lost the rest")
	}
}

var arrayNumber = regexp.MustCompile(` (-?[0-9][^ \n]*|\+?(?i:inf))`)

// withNumber replaces the k-th number of a text, counting round and round.
func withNumber(text string, k int, number string) string {
	places := arrayNumber.FindAllStringSubmatchIndex(text, -1)
	at := places[k%len(places)]
	return text[:at[2]] + number + text[at[3]:]
}

// The stream's notes have no digest, so there even the claims about bits are taken as they stand.
func TestNoChangedNumberOfAModelPanics(t *testing.T) {
	before, notes, _ := strings.Cut(streams(fullModel(t))[1], "\x89QPBNOTE")
	notes, _, _ = strings.Cut(notes[12:], "\x89QPB")
	var chunks []string
	for _, rest := range strings.Split(before, "\x89QPB")[2:] {
		chunks = append(chunks, "\x89QPB"+rest)
	}
	for _, number := range []string{"", "-2", "0", "3", "0.5", "2147483647", "1e300", "inf", "1 1"} {
		for k := range arrayNumber.FindAllString(typedModel, -1) {
			checkAnyInput(t, "text", withNumber(typedModel, k, number))
		}
		for k := range arrayNumber.FindAllString(notes, -1) {
			checkAnyInput(t, "qpbf", streamOfVersion(3, append(slices.Clip(chunks), chunk("NOTE", []byte(withNumber(notes, k, number))))...))
		}
	}
	if p := read(t, "", streamOfVersion(3, append(chunks, chunk("NOTE", []byte(notes)))...)); len(p.Fixed) == 0 {
		t.Error("the unchanged notes lose their claims, so the changed ones test little")
	}
}

func TestADamagedModelIsAnError(t *testing.T) {
	for _, sound := range streams(fullModel(t)) {
		for at := range len(sound) {
			changed := []byte(sound)
			changed[at] ^= 0x10
			for _, damaged := range []string{sound[:at], string(changed)} {
				if _, _, err := readAll(damaged, format.ReadOptions{}); err == nil {
					t.Fatalf("no error for damage at byte %d", at)
				}
			}
		}
	}
	text, _ := write(t, "text", fullModel(t))
	for at := len("qpbf-text"); at < len(text)-1; at++ {
		if _, _, err := readAll(text[:at], format.ReadOptions{}); err == nil {
			t.Fatalf("no error for\n%s", text[:at])
		}
	}
}

func TestAnEditOfAModelDropsItsProofsAndKeepsItsValues(t *testing.T) {
	text, _ := write(t, "text", fullModel(t))
	for _, edit := range [][2]string{{"spins.weights 4", "spins.weights 5"}, {"<= 6", "<= 7"}, {"lowered.bound -40.5", "lowered.bound -30"}, {"array energy.negated", "#"}} {
		problems, warnings, err := readAll(strings.Replace(text, edit[0], edit[1], 1), format.ReadOptions{})
		if p := must(problems, err)[0]; p.LowerBound != nil || p.Fixed != nil || p.Ranking.Proven || p.Labeling == nil || !strings.Contains(warnings, "edited") {
			t.Errorf("%v: got %+v, with the warnings %q", edit, p, warnings)
		}
	}
	p := read(t, "", strings.Replace(text, "answer.values 1 1 0 1 1", "answer.values 1 1 0 1 2", 1))
	if values := model.Values(p); p.LowerBound == nil || values[4] != 2 {
		t.Errorf("other values gave %v and the bound %v", values, p.LowerBound)
	}
}

func TestAModelPastTheLimitsCanBeStoredButNotLowered(t *testing.T) {
	small := format.ReadOptions{MaxVariables: 8}
	_, _, err := readAll(typedModel, small)
	wantError(t, err, "too large", "--max-variables")
	small.AsStated = true
	problems, _, err := readAll(typedModel, small)
	p := must(problems, err)[0]
	if want := streams(read(t, "", typedModel)); p.Function != nil || !reflect.DeepEqual(streams(p), want) {
		t.Error("it is stored otherwise than after a lowering")
	}
	err = must(format.NewWriter(new(bytes.Buffer), format.WriteOptions{Format: "lp"})).Write(format.NewRecord(p))
	wantError(t, err, "cannot write lp", "--max-variables")
}
