package main

import (
	"encoding/binary"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// assemble refuses whatever ARMv8.0 lacks.
func assemble(t *testing.T, lines []string) (code []byte) {
	const tools = "aarch64-linux-gnu-"
	if _, err := exec.LookPath(tools + "as"); err != nil && os.Getenv("QPBF_CI") == "" {
		t.Skip(err)
	}
	object := filepath.Join(t.TempDir(), "code")
	as := exec.Command(tools+"as", "-march=armv8-a", "-o", object)
	as.Stdin = strings.NewReader(strings.Join(lines, "\n") + "\n")
	for _, command := range []*exec.Cmd{as, exec.Command(tools+"objcopy", "-O", "binary", object)} {
		if output, err := command.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, output)
		}
	}
	return must(os.ReadFile(object))
}

func randomOperands(e encoding, rng *rand.Rand) (operands []any) {
	for _, parts := range placeholder.FindAllStringSubmatch(e.syntax, -1) {
		f, kind := fields[parts[2]], operandType(parts[1])
		if kind == reflect.TypeFor[general]() {
			f.most = 30 // The last has other names.
		}
		operands = append(operands, reflect.ValueOf(f.least+rng.IntN(f.most-f.least+1)).Convert(kind).Interface())
	}
	return operands
}

func TestEncodingsMatchTheGNUAssembler(t *testing.T) {
	// These reach the fields that no kernel may need.
	all := slices.Concat(encodings, []encoding{
		{0x0f402000, "smlal v<d>.4s, v<n>.4h, v<m15>.h[<lane16>]"},
		{0x4f000400, "sshr v<d>.8h, v<n>.8h, #<right16>"},
		{0x4f005400, "shl v<d>.16b, v<n>.16b, #<left8>"},
		{0x4f005400, "shl v<d>.8h, v<n>.8h, #<left16>"},
		{0x4f005400, "shl v<d>.4s, v<n>.4s, #<left32>"},
	})
	const tries = 20
	rng := rand.New(rand.NewPCG(1, 1))
	var words []uint32
	var lines []string
	for _, e := range all {
		for range tries {
			word, text := e.encode(randomOperands(e, rng))
			words, lines = append(words, word), append(lines, text)
		}
	}
	code := assemble(t, lines)
	for row, e := range all {
		for k := row * tries; k < (row+1)*tries; k++ {
			if want := binary.LittleEndian.Uint32(code[4*k:]); words[k] != want {
				t.Errorf("%s is 0x%08x and not 0x%08x: try 0x%08x in its row", lines[k], want, words[k], e.word^words[k]^want)
				break
			}
		}
	}
}
