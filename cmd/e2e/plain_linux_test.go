package e2e

import (
	"bytes"
	"io"
	"os"
	"testing"

	"qpbf/cmd/internal/cli"
)

// The test stands for a stage by marking the pipe as one does.
func TestOnlyAnotherStageGetsPlainChunks(t *testing.T) {
	setUp(t)
	packed := run(t, "", "qpbf-gen -n 20")
	for _, stage := range []bool{false, true} {
		results, output, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		if stage {
			cli.MarkInput(results)
		}
		// Closing any end of the pipe would drop the mark, so the whole output must fit into it.
		gen := shell(t, "qpbf-gen -n 20")
		gen.Stdout = output
		if err := gen.Run(); err != nil {
			t.Fatal(err)
		}
		_ = output.Close()
		data, err := io.ReadAll(results)
		if _ = results.Close(); err != nil || bytes.HasPrefix(data, []byte("\x89QPB")) != stage {
			t.Errorf("a stage reads: %v; got %.20q, %v", stage, data, err)
		}
		if run(t, string(data), "qpbf-convert") != packed {
			t.Errorf("a stage reads: %v; the next one writes other bytes", stage)
		}
	}
}
