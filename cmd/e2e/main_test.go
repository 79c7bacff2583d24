// Package e2e tests the built commands, as a user would run them.
package e2e

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"qpbf/cmd/internal/report"
)

var root, bin string

func TestMain(m *testing.M) {
	if err := prepare(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	defer func() { _ = os.RemoveAll(bin) }()
	m.Run()
}

func prepare() (err error) {
	if signal.Ignored(os.Interrupt) {
		// The commands would inherit that, but a caught signal is reset for them.
		signal.Notify(make(chan os.Signal, 1), os.Interrupt)
	}
	if root, err = filepath.Abs("../.."); err != nil {
		return err
	}
	if bin, err = os.MkdirTemp("", "qpbf-e2e"); err != nil {
		return err
	}
	return errors.Join(
		os.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH")),
		os.Setenv("GORACE", "atexit_sleep_ms=0"),
	)
}

var build = sync.OnceValue(func() error {
	// go test reuses an old result unless a file that the test looked at has changed.
	for _, folder := range []string{"cmd", "core", "format", "internal"} {
		if err := filepath.WalkDir(filepath.Join(root, folder), func(_ string, _ fs.DirEntry, err error) error { return err }); err != nil {
			return err
		}
	}
	info, _ := debug.ReadBuildInfo()
	race := slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
	compile := exec.Command("go", "build", "-C", root, "-buildvcs=false", "-ldflags=-s -w", fmt.Sprint("-race=", race), "-o", bin, "./cmd/...")
	if output, err := compile.CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, output)
	}
	return nil
})

// setUp puts the commands on PATH, and skips unless the other programs are there too.
func setUp(t *testing.T, programs ...string) {
	t.Helper()
	need(t, append(programs, "bash")...)
	if err := build(); err != nil {
		t.Fatal(err)
	}
	t.Parallel()
}

func need(t *testing.T, programs ...string) {
	t.Helper()
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			t.Skipf("%s is not installed", program)
		}
	}
}

// hangLimit only turns a hang into a failure. No test measures speed.
const hangLimit = 4 * time.Minute

// shell prepares a bash script that ends at its first failure.
func shell(t *testing.T, script string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(t.Context(), hangLimit)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, "bash", "-e", "-o", "pipefail", "-c", script)
	cmd.Dir, cmd.WaitDelay = t.TempDir(), 10*time.Second
	return cmd
}

type outcome struct {
	stdout, stderr string
	status         int
}

func attempt(t *testing.T, stdin, script string) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd := shell(t, script)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(stdin), &stdout, &stderr
	if err := cmd.Run(); err != nil && !errors.As(err, new(*exec.ExitError)) {
		t.Fatal(err)
	}
	return outcome{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// run returns the output of a script that must succeed.
func run(t *testing.T, stdin, script string) string {
	t.Helper()
	o := attempt(t, stdin, script)
	if o.status != 0 {
		t.Fatalf("%s: exit status %d\n%s", script, o.status, o.stderr)
	}
	return o.stdout
}

// evaluate sends the script's output through qpbf-eval.
func evaluate(t *testing.T, stdin, script string) []report.Row {
	t.Helper()
	return parseRows(t, run(t, stdin, script+" | qpbf-eval --json"))
}

func parseRows(t *testing.T, text string) []report.Row {
	t.Helper()
	var rows []report.Row
	for line := range strings.Lines(text) {
		var row report.Row
		if err := json.Unmarshal([]byte(line), &row); err != nil {
			t.Fatalf("%v in %q", err, line)
		}
		rows = append(rows, row)
	}
	return rows
}

func labelings(rows []report.Row) []string {
	var all []string
	for _, row := range rows {
		all = append(all, *row.Labeling)
	}
	return all
}

// methods has every way of finding a labeling.
var methods = []string{
	"qpbf-init rand", "qpbf-init bp", "qpbf-init trws", "qpbf-init anneal", "qpbf-init auto",
	"qpbf-init qpbo", "qpbf-init qpbo --probe", "qpbf-init qpbo --improve", "qpbf-essp --paper", "qpbf-essp",
}

func forEachMethod(t *testing.T, test func(t *testing.T, method string)) {
	setUp(t)
	for _, method := range methods {
		t.Run(method, func(t *testing.T) {
			t.Parallel()
			test(t, method)
		})
	}
}
