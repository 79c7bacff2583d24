package e2e

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"qpbf/cmd/internal/report"
)

// Each model is written as text, and its report is held against brute force in exact fractions on the numbers of that text.
func TestNoReportClaimsMoreThanItsFileSays(t *testing.T) {
	setUp(t)
	seed, count := uint64(20), 60
	if given, err := strconv.ParseUint(os.Getenv("QPBF_SEED"), 10, 64); err == nil {
		seed, count = given, 400
	}
	for k, f := range writtenFormats {
		t.Run(f.name, func(t *testing.T) {
			t.Parallel()
			rng, folder := rand.New(rand.NewPCG(seed, uint64(k))), t.TempDir()
			models, texts := make([]*writtenModel, count), make([]string, count)
			for k := range models {
				models[k] = f.draw(drawing{rng})
				texts[k] = f.write(models[k])
				if err := os.WriteFile(filepath.Join(folder, fmt.Sprintf("%04d.%s", k, f.name)), []byte(texts[k]), 0o600); err != nil {
					t.Fatal(err)
				}
			}
			run(t, "", fmt.Sprintf("cd %s; qpbf-essp --effort 0.02 --from %s *.%[2]s > searched", folder, f.name))
			searched := evaluate(t, "", "cat "+folder+"/searched")
			proven := evaluate(t, "", "qpbf-convert --to text "+folder+"/searched | qpbf-prove")
			published := evaluate(t, "", fmt.Sprintf("qpbf-suppress --from %s %s/*.%[1]s | qpbf-init qpbo --probe | qpbf-init trws | qpbf-essp --paper", f.name, folder))
			settled := 0
			for k, m := range models {
				best := m.minimum()
				for stage, row := range map[string]report.Row{"essp": searched[k], "prove": proven[k], "the published methods": published[k]} {
					if fault := m.fault(row, best); fault != "" {
						t.Errorf("model %d after %s: %s\n%s", k, stage, fault, texts[k])
					}
				}
				if proven[k].Optimal || proven[k].Infeasible {
					settled++
				} else if last := proven[k].Stages[len(proven[k].Stages)-1]; !strings.Contains(last.Note, "claimed") {
					t.Errorf("model %d has no proof, and no word of why: %+v\n%s", k, last, texts[k])
				}
			}
			// Saying nothing would pass all of the above.
			if t.Logf("%d of %d are settled", settled, count); settled < count*3/4 {
				t.Errorf("only %d of %d models were settled", settled, count)
			}
		})
	}
}

func TestAReductionThatRoundsSaysSo(t *testing.T) {
	setUp(t)
	if o := attempt(t, "1180591620717411303424 1 0\n1 -1 0\n", "qpbf-convert --from wcnf --reduced"); o.status != 0 || !strings.Contains(o.stderr, "rounded") {
		t.Errorf("got the status %d and the messages %q", o.status, o.stderr)
	}
}

// fault is empty if the row is true of a model whose least energy is best, which is nil if it is infeasible.
func (m *writtenModel) fault(row report.Row, best *big.Rat) string {
	if row.Infeasible && best != nil {
		return "it is called infeasible, but has the energy " + best.FloatString(3)
	}
	x := row.Values
	if x == nil && row.Labeling != nil {
		for _, digit := range *row.Labeling {
			x = append(x, int64(digit-'0'))
		}
	}
	if len(x) != len(m.domains) {
		return fmt.Sprintf("the answer %v is not one for %d variables", x, len(m.domains))
	}
	energy := m.energy(x)
	if (energy != nil) != (row.Energy != nil) {
		return fmt.Sprintf("%v is called feasible: %v", x, row.Energy != nil)
	}
	if row.LowerBound != nil && best != nil && *row.LowerBound > nearest(best)+m.noise(best) {
		return fmt.Sprintf("the bound %v is above the minimum %s", *row.LowerBound, best.FloatString(3))
	}
	switch {
	case energy == nil:
	case *row.Energy < nearest(energy)-m.noise(energy) || *row.Energy > nearest(energy)+m.noise(energy):
		return fmt.Sprintf("%v has the energy %s, not %v", x, energy.FloatString(3), *row.Energy)
	case row.Optimal && energy.Cmp(best) != 0:
		return fmt.Sprintf("%v with %s is called optimal, but the minimum is %s", x, energy.FloatString(3), best.FloatString(3))
	}
	return ""
}

func nearest(value *big.Rat) float64 {
	rounded, _ := value.Float64()
	return rounded
}

// noise is how far a reported energy may be from the nearest float64: not at all, unless some weight is a decimal, which no float64 holds.
func (m *writtenModel) noise(energy *big.Rat) (noise float64) {
	for _, t := range m.terms {
		if !t.weight.IsInt() {
			size := math.Abs(nearest(t.weight))
			for _, f := range t.factors {
				size *= max(1, math.Abs(float64(m.domains[f.variable].lowest)))
			}
			noise = max(noise, 1e-6+1e-15*math.Abs(nearest(energy))) + 1e-15*size
		}
	}
	return noise
}
