package format_test

import (
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"qpbf/core"
	"qpbf/format"
)

func problemFormats() (names []string) {
	for _, info := range format.Formats() {
		if info.Read && info.Write {
			names = append(names, info.Name)
		}
	}
	return names
}

var lostConstant = regexp.MustCompile(`constant: add (\S+) to`)

// checkRoundTrip compares all energies, after doing what the warnings say.
func checkRoundTrip(t *testing.T, name string, p *core.Problem, tolerance float64) {
	t.Helper()
	output, warnings := write(t, name, p)
	q := read(t, name, output)
	var constant float64
	if match := lostConstant.FindStringSubmatch(warnings); match != nil {
		if constant = must(strconv.ParseFloat(match[1], 64)); q.Source.Maximize {
			constant = -constant
		}
	}
	want, got := energies(p), energies(q)
	if len(got) != len(want) && !strings.Contains(warnings, "new node") {
		t.Fatalf("%s: %d variables became %d", name, p.Function.N(), q.Function.N())
	}
	dropped := strings.Contains(warnings, "infeasible")
	for code, energy := range want {
		if dropped && math.IsInf(energy, 1) {
			continue
		}
		if back := got[code] + constant; back != energy && !(math.Abs(back-energy) <= tolerance) {
			t.Fatalf("%s: energy %v became %v at %v, through\n%s%s", name, energy, back, labeling(p.Function.N(), code), output, warnings)
		}
	}
	for what, kept := range map[string]bool{
		"sense": p.Source.Maximize == q.Source.Maximize, "scale": p.Source.Scale == q.Source.Scale,
		"spins": p.Source.Spins == q.Source.Spins, "names": slices.Equal(p.Source.Names, q.Source.Names) || name == "dd" && p.Source.Names == nil,
	} {
		if !kept && !strings.Contains(warnings, what) {
			t.Fatalf("%s lost the %s silently, through\n%s", name, what, output)
		}
	}
}

func decorate(random *rand.Rand, p *core.Problem) {
	n, coin := p.Function.N(), func() bool { return random.IntN(3) == 0 }
	assignment := func() core.Assignment { return core.Assignment{Variable: random.IntN(n), Value: uint8(random.IntN(2))} }
	p.Source.Maximize, p.Source.Spins = coin(), coin()
	if coin() {
		p.Source.Scale = 2.5
	}
	if n > 0 && coin() {
		prefix := []string{"", "v", "a b"}[random.IntN(3)]
		for _, k := range random.Perm(n) {
			p.Source.Names = append(p.Source.Names, prefix+strconv.Itoa(k+1))
		}
	}
	if n > 0 && coin() {
		p.Evidence = []core.Assignment{assignment()}
	}
	if n > 0 && coin() {
		p.Forbidden = []core.Combination{{assignment(), assignment()}, {assignment(), assignment()}}
	}
}

func TestRoundTripKeepsAllEnergies(t *testing.T) {
	for _, name := range problemFormats() {
		random := rand.New(rand.NewPCG(1, 2))
		for trial := range 150 {
			// Quarters leave no room for rounding, except in an exponential.
			weight, tolerance := func() float64 { return float64(random.IntN(8001)-4000) / 4 }, 0.0
			if trial%2 == 1 {
				weight = func() float64 { return random.NormFloat64() * math.Pow(10, float64(random.IntN(10)-7)) }
			}
			if trial%2 == 1 || name == "uai" {
				tolerance = 1e-10
			}
			p := randomProblem(random, random.IntN(8), weight)
			if decorate(random, p); name != "csv" || p.Function.N() > 0 {
				checkRoundTrip(t, name, p, tolerance)
			}
		}
	}
}

func TestAConstantIsKeptOrWarnedOf(t *testing.T) {
	for _, name := range problemFormats() {
		checkRoundTrip(t, name, read(t, "text", lines("variables 2 / constant 42 / product 0 1 1")), 1e-12)
	}
}

func TestWrittenFilesAreRecognised(t *testing.T) {
	p := read(t, "text", lines("variables 4 / linear 0 1 / linear 1 2 / product 0 1 -1 / product 2 3 1"))
	for _, name := range problemFormats() {
		output, _ := write(t, name, p)
		problems, _, err := readAll(output, format.ReadOptions{})
		if slices.Contains([]string{"maxcut", "biqmac", "mqlib", "uai"}, name) {
			wantError(t, err, "--from "+name)
		} else if err != nil || !slices.Equal(energies(problems[0]), energies(p)) {
			t.Errorf("%s is not recognised: %v", name, err)
		}
	}
}

func TestASecondRecord(t *testing.T) {
	p := fullProblem()
	p.Function = read(t, "text", "variables 6").Function
	for _, info := range writable() {
		output, _, err := writeAll(format.WriteOptions{Format: info.Name}, p, p)
		if !slices.Contains([]string{"qpbf", "text", "orlib"}, info.Name) {
			wantError(t, err, "holds one problem")
		} else if problems, _, err := readAll(output, format.ReadOptions{Format: info.Name}); len(problems) != 2 || err != nil {
			t.Errorf("%s gave back %d problems: %v", info.Name, len(problems), err)
		}
	}
}

func TestCOOHasNoExponents(t *testing.T) {
	output, _ := write(t, "coo", read(t, "coo", lines("0 0 1e-9 / 0 1 1e22")))
	if want := lines("# vartype=BINARY / 0 0 0.000000001 / 1 1 0 / 0 1 10000000000000000000000"); output != want {
		t.Errorf("got %q, want %q", output, want)
	}
}

func TestUAIRefusesHugeWeights(t *testing.T) {
	_, _, err := writeAll(format.WriteOptions{Format: "uai"}, read(t, "coo", "0 1 1e10"))
	wantError(t, err, "write lg")
}

var hostileNames = []string{
	"=cmd|' /C calc'!A0", "+1+1", "@SUM(A1)", "-x", "\t=1+1", "\x1b]0;title\a", "\u009b31m", "\u202eevil", "line\nbreak", `"quoted", and; more`,
	"", "twin", "twin", "End", "st", "e5", "3x", "x + y", `back\slash`, "a:b", "[ x ]/2", "#note", " padded ", "\xff\xfe", "x0", "7", "[0,1]", `"7"`, "nan",
}

func TestHostileNamesStayText(t *testing.T) {
	n := len(hostileNames)
	b := core.NewBuilder(n)
	for u := range n {
		b.AddProduct(u, (u+1)%n, float64(u+1))
	}
	p := &core.Problem{Name: hostileNames[5], Function: must(b.Build()), Source: core.Source{Names: hostileNames}, Labeling: labeling(n, 0x15a5c3d7)}
	formula := regexp.MustCompile(`(?m)(^|,)"?[=+@\t-]`)
	for _, name := range []string{"text", "bqm", "qplib", "lp", "mps", "csv", "labels", "labels-csv"} {
		output, _ := write(t, name, p)
		if !utf8.ValidString(output) || strings.ContainsFunc(output, func(r rune) bool { return r != '\n' && !unicode.IsPrint(r) }) {
			t.Errorf("%s holds control characters: %q", name, output)
		}
		if strings.HasSuffix(name, "csv") && formula.MatchString(output) || name == "bqm" && !json.Valid([]byte(output)) {
			t.Errorf("%s is unsafe or broken:\n%s", name, output)
		}
		if strings.HasPrefix(name, "labels") {
			if x, err := format.ReadLabeling(strings.NewReader(output), name, p); !slices.Equal(x, p.Labeling) {
				t.Errorf("%s came back as %v: %v", name, x, err)
			}
		} else if q := read(t, name, output); q.Function.N() != n || q.Energy(p.Labeling) != p.Energy(p.Labeling) {
			t.Errorf("%s came back as another function", name)
		}
	}
}

func TestBQMLabelsKeepTheirTypes(t *testing.T) {
	const labels = `"variable_labels": [5, "5", ["a",1], "b"]`
	output, _ := write(t, "bqm", read(t, "", `{"variable_type": "SPIN", `+labels+
		`, "linear_biases": [0.1, 0.2, 0.3, 0], "quadratic_biases": [0.7], "quadratic_head": [0], "quadratic_tail": [1]}`))
	if !strings.Contains(output, labels) || !strings.Contains(output, `"offset": 0,`) || !strings.Contains(output, "[0.1, 0.2, 0.3, 0]") {
		t.Errorf("got\n%s", output)
	}
}

type fullDisk struct{}

var errFull = errors.New("no space left")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestAFailedWriteIsAnError(t *testing.T) {
	for _, info := range writable() {
		p := fullProblem()
		p.Function = read(t, "text", "variables 6").Function
		w := must(format.NewWriter(fullDisk{}, format.WriteOptions{Format: info.Name}))
		if err := errors.Join(w.Write(format.NewRecord(p)), w.Close()); !errors.Is(err, errFull) {
			t.Errorf("%s: got %v", info.Name, err)
		}
	}
}

func writable() []format.Info {
	return slices.DeleteFunc(format.Formats(), func(info format.Info) bool { return !info.Write })
}
