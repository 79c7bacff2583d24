package format_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"qpbf/core"
	"qpbf/format"
)

// checkAnyInput demands a clean error, or valid problems that the text twin
// keeps exactly and that their own format can write and read again.
func checkAnyInput(t *testing.T, from, input string) {
	problems, warnings, err := readAll(input, format.ReadOptions{Format: from, MaxVariables: 200, MaxPairs: 2000, MaxConstraints: 200, MaxNonzeros: 2000})
	if err != nil {
		warnings += err.Error()
	}
	if strings.ContainsFunc(warnings, func(r rune) bool { return r != '\n' && unicode.IsControl(r) }) {
		t.Fatalf("a message holds a control character: %q", warnings)
	}
	for _, p := range problems {
		text, _ := write(t, "text", p)
		if again, _ := write(t, "text", read(t, "text", text)); again != text {
			t.Fatalf("the text\n%s\nbecame\n%s", text, again)
		}
		opposite := *p
		opposite.SetSense(!p.Source.Maximize)
		must(0, opposite.Validate())
		output, _, err := writeAll(format.WriteOptions{Format: from}, p)
		if err != nil || from == "npy" && p.Labeling != nil { // A model of arrays gives its labeling.
			continue
		}
		// A change of form may take the largest coefficients past their limit.
		if _, _, err := readAll(output, format.ReadOptions{Format: from}); err != nil && !strings.Contains(err.Error(), "overflow") {
			t.Fatalf("cannot read what was written: %v\n%s", err, output)
		}
	}
}

func fuzzFormats(f *testing.F, names ...string) {
	p := fullProblem()
	p.Function = read(f, "text", lines("variables 6 / constant 2 / linear 1 -1.5 / cut 0 1 3 / cut 2 5 -1e-7")).Function
	for _, e := range examples {
		if slices.Contains(names, e.format) || names[0] == "" {
			output, _ := write(f, e.format, p)
			f.Add(lines(e.text))
			f.Add(output)
			f.Add("\ufeffA title\r\n" + strings.NewReplacer(" / ", "\r\n", " ", ";", "-", "−").Replace(e.text))
		}
	}
	for _, name := range names {
		addConstrainedSeeds(f, name)
	}
	for _, m := range models {
		if slices.Contains(names, m.format) || names[0] == "" {
			f.Add(lines(m.text))
		}
		if names[0] == "text" {
			output, _ := write(f, "text", read(f, m.format, lines(m.text)))
			f.Add(output)
		}
	}
	if names[0] == "qpbf" || names[0] == "" {
		f.Add(streams(p)[0])
		f.Add(streams(p)[1])
		f.Add(gzipped(lines(examples[4].text)))
	}
	f.Fuzz(func(t *testing.T, input string) {
		for _, name := range names {
			checkAnyInput(t, name, input)
		}
	})
}

func addConstrainedSeeds(f *testing.F, name string) {
	if slices.Contains(holdersOfRows, name) {
		output, _ := write(f, name, newestProblem())
		f.Add(output)
	}
	if name == "text" || name == "qpbf" {
		output, _ := write(f, name, fullModel(f))
		f.Add(output)
	}
	for _, family := range []string{"absolute values", "continuous, logic", "unbounded, products"} {
		text := drawMixed(rand.New(rand.NewPCG(1, 4)), family).String()
		if p, err := readAsStated(text, format.ReadOptions{}); name == "lp" {
			f.Add(text)
		} else if err == nil && slices.Contains([]string{"qpbf", "text", "mps", "qplib"}, name) {
			output, _ := write(f, name, p)
			f.Add(output)
		}
	}
	m := randomIntegerModel(rand.New(rand.NewPCG(1, 5)), true)
	for _, seed := range map[string][]string{
		"lp": {m.lp(false), m.lp(true), lines("min / a + 2 K / st / c: a - 1D+1 b - Rgc = 1 / K = 1 / bounds / Rgc <= 2 / bin / a b / end")},
		"mps": {m.mps(), lines(mpsHead + "E" + mpsColumns + "RHS /  B r 1 / RANGES /  R r -1 / BOUNDS /  BV BOUND     a /  MI b / ENDATA"),
			lines(mpsHead + "L" + mpsColumns + " c r 1 / INDICATORS /  IF r a 1 / SOS /  S1 SOS s 1 /  a 1 /  c 2 / ENDATA")},
		"dd":    {lines(matchingFile)},
		"qplib": {m.qplib()},
		"opb":   {lines("max: +1 ~x1 -2 ~x1 ~x2; / +1 ~x1 +3 x3 <= 1;")},
	}[name] {
		f.Add(seed)
	}
}

func FuzzRecognise(f *testing.F)  { fuzzFormats(f, "") }
func FuzzStream(f *testing.F)     { fuzzFormats(f, "qpbf") }
func FuzzText(f *testing.F)       { fuzzFormats(f, "text") }
func FuzzTriples(f *testing.F)    { fuzzFormats(f, "maxcut", "biqmac", "mqlib", "orlib") }
func FuzzQUBO(f *testing.F)       { fuzzFormats(f, "qubo") }
func FuzzCOO(f *testing.F)        { fuzzFormats(f, "coo") }
func FuzzBQM(f *testing.F)        { fuzzFormats(f, "bqm") }
func FuzzBQPJSON(f *testing.F)    { fuzzFormats(f, "bqpjson") }
func FuzzUAI(f *testing.F)        { fuzzFormats(f, "uai", "lg") }
func FuzzWCSP(f *testing.F)       { fuzzFormats(f, "wcsp") }
func FuzzDIMACS(f *testing.F)     { fuzzFormats(f, "cnf", "wcnf") }
func FuzzKolmogorov(f *testing.F) { fuzzFormats(f, "kolmogorov") }
func FuzzDD(f *testing.F)         { fuzzFormats(f, "dd") }
func FuzzQPLIB(f *testing.F)      { fuzzFormats(f, "qplib") }
func FuzzLP(f *testing.F)         { fuzzFormats(f, "lp") }
func FuzzMPS(f *testing.F)        { fuzzFormats(f, "mps") }
func FuzzOPB(f *testing.F)        { fuzzFormats(f, "opb") }
func FuzzMTX(f *testing.F)        { fuzzFormats(f, "mtx") }
func FuzzCSV(f *testing.F) {
	f.Add(lines(",source,target,weight / 0,a,b,-5 / 1,b,b,2"))
	fuzzFormats(f, "csv")
}

// FuzzChunks gets past the checksums, which stop nearly all that FuzzStream tries.
func FuzzChunks(f *testing.F) {
	f.Add(uint8(2), uint8(1), []byte{1, 3, 4}, []byte{1, 1, 0}, []byte{1, 1}, []byte{2, 5, 1}, []byte("labeling 01\nfixed 0 0\nstage a 1 2 done\n"))
	f.Fuzz(func(t *testing.T, n, m uint8, linear, degrees, gaps, weights, notes []byte) {
		checkAnyInput(t, "qpbf", streamOf(sizeChunk(uint64(n), uint64(m)),
			chunk("LINE", linear), chunk("DEGR", degrees), chunk("GAPS", gaps), chunk("WGHT", weights), chunk("NOTE", notes)))
	})
}

// FuzzRowChunks does the same for the sections of version 2.
func FuzzRowChunks(f *testing.F) {
	f.Add(uint8(1), uint8(2), []byte{1, 0}, []byte{1, 1}, []byte{1, 2}, []byte{1, 1, 1}, []byte{1, 3, 4}, []byte("row 0 a\ninfeasible\nencoded k -1 0 1 2 2\n"))
	f.Fuzz(func(t *testing.T, rows, terms uint8, lowers, uppers, lengths, steps, weights, notes []byte) {
		checkAnyInput(t, "qpbf", streamOfVersion(2, sizeChunk(3, 0), chunk("LINE", []byte{1, 1, 2, 3}), chunk("DEGR", []byte{1, 0, 0, 0}),
			rowsChunk(uint64(rows), uint64(terms)), chunk("RLOW", lowers), chunk("RUPP", uppers), chunk("RLEN", lengths),
			chunk("RVAR", steps), chunk("RWGT", weights), chunk("NOTE", notes)))
	})
}

// FuzzModelChunks does the same for the sections of version 3.
func FuzzModelChunks(f *testing.F) {
	f.Add([]byte(head("spins.degrees", 1)+head("spins.variables", 3)+head("spins.weights", 1)), []byte{1, 3, 0, 1, 2, 7}, []byte("array answer.values 1 0 1\n"))
	f.Fuzz(func(t *testing.T, heads, numbers, notes []byte) {
		checkAnyInput(t, "qpbf", modelStream(3, chunk("MODL", heads), chunk("NUMS", numbers), chunk("NOTE", notes)))
	})
}

// FuzzArrays changes numbers of a sound model, which reaches the lowering far more often than changed bytes do.
func FuzzArrays(f *testing.F) {
	f.Add(uint16(0), int8(0), uint16(7), int8(3))
	f.Fuzz(func(t *testing.T, first uint16, a int8, second uint16, b int8) {
		text := withNumber(withNumber(typedModel, int(first), strconv.Itoa(int(a))), int(second), strconv.Itoa(int(b)))
		checkAnyInput(t, "text", text)
	})
}

// FuzzValues takes its input as a labeling and as evidence for integer variables.
func FuzzValues(f *testing.F) {
	for _, seed := range []string{"-3 1", "k 4\nx 0", "MPE\n2 7 1", "0 1 0 1 1", "v x1 -x2 x3 x4 x5", "1 0 5"} {
		f.Add(seed)
	}
	model := read(f, "lp", lines("min / k + x / st / k + x <= 5 / bounds / -3 <= k <= 7 / gen / k / bin / x / end"))
	f.Fuzz(func(t *testing.T, input string) {
		p := *model
		if x, err := format.ReadLabeling(strings.NewReader(input), "", &p); err == nil && math.IsNaN(p.Energy(x)) {
			t.Fatal(x)
		}
		if evidence, err := format.ReadEvidence(strings.NewReader(input), "", &p); err == nil {
			must(0, p.Observe(evidence))
		}
	})
}

// FuzzLabeling takes its input as a labeling, as evidence, and as variable names.
func FuzzLabeling(f *testing.F) {
	for _, seed := range []string{"101", "1 -1 1", "MPE\n3 1 0 1", "x2 1\nx0 1\nx1 0", "variable,value\n\"x0\",1", "1\n2 0 1 2 0", "a|b c|=d", "{0: 1, 'x1': np.int8(0), 2: True}", "2|1|0"} {
		f.Add(seed)
	}
	function := read(f, "text", "variables 3").Function
	f.Fuzz(func(t *testing.T, input string) {
		p := &core.Problem{Function: function}
		if x, err := format.ReadLabeling(strings.NewReader(input), "", p); err == nil {
			if err := (&core.Problem{Function: function, Labeling: x}).Validate(); err != nil || x == nil {
				t.Fatal(x, err)
			}
		}
		if evidence, err := format.ReadEvidence(strings.NewReader(input), "", p); err == nil {
			if err := p.Observe(evidence); err != nil {
				t.Fatal(err)
			}
		}
		names := strings.Split(input, "|")
		p = &core.Problem{Function: must(core.NewBuilder(len(names)).Build()), Source: core.Source{Names: names}, Labeling: labeling(len(names), len(input))}
		for _, to := range []string{"labels", "labels-csv"} {
			output, _ := write(t, to, p)
			if x, err := format.ReadLabeling(bytes.NewBufferString(output), "", p); err != nil || !reflect.DeepEqual(x, p.Labeling) {
				t.Fatalf("%q came back as %v: %v", output, x, err)
			}
		}
	})
}
