package methodtest

import (
	"encoding/json"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const (
	countedVariable = "QPBF_COUNTED_STEPS"
	// What is inserted has no line break, so that a stack names the lines of the real files.
	stepImport = `;import countedSteps "qpbf/core/internal/testkit/steps"`
	step       = `if countedSteps.Count++; countedSteps.Count == countedSteps.Alarm { countedSteps.Ring() };`
)

// Counted reports whether the test runs in a build that counts its steps. If not, it runs the test again in one.
func Counted(t *testing.T, core string) bool {
	t.Helper()
	if os.Getenv(countedVariable) != "" {
		return true
	}
	if _, err := exec.LookPath("go"); err != nil || testing.Short() {
		t.Skip("this test compiles the solvers again, with the go command")
	}
	dir, replaced := t.TempDir(), map[string]string{}
	for k, path := range Sources(t, core) {
		replaced[path] = filepath.Join(dir, strconv.Itoa(k)+".go")
		write(t, replaced[path], withSteps(t, path))
	}
	overlay, _ := json.Marshal(map[string]any{"Replace": replaced}) // Strings cannot fail.
	write(t, filepath.Join(dir, "overlay.json"), overlay)
	again := exec.CommandContext(t.Context(), "go", "test", "-overlay", filepath.Join(dir, "overlay.json"),
		"-gcflags=qpbf/core/...=-l -dwarf=false", "-vet=off", "-count=1", "-v="+strconv.FormatBool(testing.Verbose()), "-run=^"+t.Name()+"$", ".")
	again.Env = append(os.Environ(), countedVariable+"=1")
	output, err := again.CombinedOutput()
	if t.Logf("%s", output); err != nil {
		t.Error(err)
	}
	return false
}

// Sources lists the solvers' files under the folder core. The kernels are left out, so that a count is the same with and without assembly.
func Sources(t *testing.T, core string) (paths []string) {
	t.Helper()
	root, err := filepath.Abs(core)
	if err != nil {
		t.Fatal(err)
	}
	err = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.Name() == "kernel" || entry.Name() == "testkit":
			return fs.SkipDir
		case strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go"):
			paths = append(paths, path)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return paths
}

// withSteps counts a step in each loop, and in each function literal, since a loop of the standard library may call that.
func withSteps(t *testing.T, path string) []byte {
	t.Helper()
	source, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	file, err := parser.ParseFile(token.NewFileSet(), path, source, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	var bodies []token.Pos
	for node := range ast.Preorder(file) {
		switch node := node.(type) {
		case *ast.ForStmt:
			bodies = append(bodies, node.Body.Lbrace)
		case *ast.RangeStmt:
			bodies = append(bodies, node.Body.Lbrace)
		case *ast.FuncLit:
			bodies = append(bodies, node.Body.Lbrace)
		}
	}
	if len(bodies) == 0 {
		return source
	}
	slices.Sort(bodies)
	for _, brace := range slices.Backward(bodies) {
		source = slices.Insert(source, int(brace-file.FileStart)+1, []byte(step)...)
	}
	return slices.Insert(source, int(file.Name.End()-file.FileStart), []byte(stepImport)...)
}

func write(t *testing.T, path string, content []byte) {
	t.Helper()
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
}
