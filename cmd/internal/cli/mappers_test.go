package cli

import (
	"slices"
	"testing"
)

func TestLeadingZerosAreDecimal(t *testing.T) {
	for text, want := range map[string]int{"010": 10, "08": 8, "000": 0, "0": 0, "100": 100, "0x10": 16, "1_000": 1000} {
		var flags struct {
			Seed   uint64
			Signed int
			Maybe  *int
			List   []int32
		}
		if _, err := newParser(Command{}, &flags).Parse([]string{"--seed", text, "--signed", "-" + text, "--maybe=" + text, "--list", text + ",09"}); err != nil {
			t.Fatal(err)
		}
		if flags.Seed != uint64(want) || flags.Signed != -want || *flags.Maybe != want || !slices.Equal(flags.List, []int32{int32(want), 9}) {
			t.Errorf("%s gives %+v, want %d", text, flags, want)
		}
	}
}

func TestFileNamesKeepTheirBytes(t *testing.T) {
	const name = "caf\xe9.lp"
	for _, output := range [][]string{{"-o", name}, {"-o" + name}, {"--output=" + name}} {
		var flags struct {
			Output string   `short:"o"`
			Files  []string `arg:""`
		}
		if _, err := newParser(Command{}, &flags).Parse(append(output, name)); err != nil || flags.Output != name || !slices.Equal(flags.Files, []string{name}) {
			t.Errorf("%q gives %q, %v", output, flags, err)
		}
	}
}
