package e2e

import (
	"fmt"
	"regexp"
	"runtime"
	"testing"
)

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
