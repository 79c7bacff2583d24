//go:build unix

package scripts_test

import (
	"os"
	"os/exec"
	"runtime"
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

// besideVisionPeers needs the commands on PATH.
func besideVisionPeers(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("cores and memory are read as Linux has them")
	}
	t.Setenv("PYTHONPATH", "../../python")
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.Command(python, "-c", "import sys, numpy; sys.exit(sys.version_info < (3, 10))").Run() != nil {
			continue
		}
		cmd := exec.Command(python, "-B", "-m", "unittest", "vision_test")
		cmd.Dir = "bench"
		if said, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, said)
		}
		return
	}
	if os.Getenv("QPBF_CI") != "" {
		t.Fatal("no Python has NumPy")
	}
	t.Skip("Python 3.10 or later, with NumPy, is not installed")
}
