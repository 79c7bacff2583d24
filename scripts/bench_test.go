//go:build unix

package scripts_test

import (
	"os/exec"
	"testing"
)

func TestBenchmarkHarness(t *testing.T) {
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip("python3 is not installed")
	}
	cmd := exec.Command("python3", "-B", "-m", "unittest", "discover", "-s", "bench")
	if said, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, said)
	}
}
