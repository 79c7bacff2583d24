package e2e

import (
	"fmt"
	"regexp"
	"runtime"
	"testing"
)

// labelGrid writes a grid of 20×20 variables with 90 labels as wcsp. It is too large to lower, and its shared table is linear up to 3.
const labelGrid = `awk 'BEGIN { print "grid 400 90 1160 100000"; for (u = 0; u < 400; u++) printf "90 "; print ""
	for (u = 0; u < 400; u++) { print 1, u, 0, 90; for (a = 0; a < 90; a++) print a, (u * u * 37 + a * a * 11 + u * a * 7) % 1009 % 97 }
	print "-2 0 1 30 444"; for (a = 0; a < 90; a++) for (b = a - 2; b <= a + 2; b++) if (b >= 0 && b < 90) print a, b, 10 * (a < b ? b - a : a - b)
	for (u = 0; u < 400; u++) { if (u > 0 && u % 20 < 19) print 2, u, u + 1, 30, -1; if (u < 380) print 2, u, u + 20, 30, -1 } }' | qpbf-convert --from wcsp`

// integerKnapsack writes 120 integers under 10 rows as lp. It is wide enough for a core, and too hard to prove at once.
const integerKnapsack = `awk 'BEGIN { print "Maximize"; for (u = 0; u < 120; u++) print "+", 50 + u * u * 37 % 101, "x" u; print "Subject To"
	for (r = 0; r < 10; r++) { for (u = 0; u < 120; u++) print "+", 1 + (u * u * (r + 3) + u * 53 + r * r * 19) % 997 % 89, "x" u; print "<=", 3000 + r }
	print "Bounds"; for (u = 0; u < 120; u++) print "x" u, "<= 3"; print "General"; for (u = 0; u < 120; u++) print "x" u; print "End" }' | qpbf-convert --from lp`

func TestArm64GivesTheSameReports(t *testing.T) {
	if runtime.GOARCH == "arm64" || testing.Short() {
		t.Skip("this builds and emulates arm64")
	}
	setUp(t, "qemu-aarch64")
	emulated := t.TempDir()
	run(t, "", fmt.Sprintf("CGO_ENABLED=0 GOOS=linux GOARCH=arm64 go build -C %q -buildvcs=false -o %q ./cmd/qpbf-{essp,init,prove}", root, emulated))
	seconds := regexp.MustCompile(`"seconds":[^,]*`)
	for _, c := range []struct{ problems, command string }{
		{mixedStream + "; qpbf-gen -n 150", "qpbf-essp --effort 0.05"},
		{mixedStream, "qpbf-init anneal --iterations 50"},
		{mixedStream, "qpbf-init bp"},
		{labelGrid, "qpbf-essp --effort 0.1"},
		{integerKnapsack, "qpbf-essp --effort 0.5"},
		{"qpbf-gen -n 22", "qpbf-prove"},
		// A gap stops it at the relaxation's own bound, which shows every rounding.
		{"qpbf-gen -n 50", "qpbf-prove --gap 5"},
	} {
		stream := run(t, "", c.problems)
		report := func(command string) string {
			return seconds.ReplaceAllString(run(t, stream, command+" | qpbf-eval --json"), "")
		}
		want := report(c.command)
		for _, kernel := range []string{"generic", "neon"} {
			if got := report(fmt.Sprintf("QPBF_KERNEL=%s qemu-aarch64 %q/%s", kernel, emulated, c.command)); got != want {
				t.Errorf("%s on arm64 with %s gives\n%s, but here\n%s", c.command, kernel, got, want)
			}
		}
	}
}
