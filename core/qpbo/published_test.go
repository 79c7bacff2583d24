package qpbo_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/qpbo"
	"qpbf/format"
)

const data = "../../../shared/data"

// TestPublishedRoofDuals compares with what Kolmogorov's QPBO gives on the
// public benchmark data. Where its bound meets the minimum, ours must prove it.
func TestPublishedRoofDuals(t *testing.T) {
	index, err := os.ReadFile(filepath.Join(data, "INDEX.tsv"))
	if err != nil {
		t.Skip("the public benchmark data is absent")
	}
	for _, line := range strings.Split(string(index), "\n")[1:] {
		row := strings.Split(line, "\t")
		if len(row) < 8 || row[6] == "" {
			continue
		}
		t.Run(filepath.Base(row[0]), func(t *testing.T) {
			const digits = 0.0011 // The published values have three decimals.
			best, bound, fixed := number(t, row[4]), number(t, row[6]), number(t, row[7])
			p := load(t, filepath.Join(data, row[0]), row[1])
			if err := qpbo.Solve(context.Background(), p, qpbo.Options{}); err != nil {
				t.Fatal(err)
			}
			if math.Abs(*p.LowerBound-bound) > digits || float64(len(p.Fixed)) < fixed {
				t.Errorf("the bound is %v with %d fixed, against %v with %v", *p.LowerBound, len(p.Fixed), bound, fixed)
			}
			if best-bound < digits && !p.Optimal() {
				t.Errorf("not proven: %+v", p.Stages)
			}
		})
	}
}

func number(t *testing.T, text string) float64 {
	t.Helper()
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

func load(t *testing.T, path, name string) *core.Problem {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	reader, err := format.NewReader(bytes.NewReader(text), format.ReadOptions{Name: path, Format: name})
	if err != nil {
		t.Fatal(err)
	}
	record, err := reader.Next()
	if err != nil {
		t.Fatal(err)
	}
	p, err := record.Problem()
	if err := errors.Join(err, reader.Close()); err != nil {
		t.Fatal(err)
	}
	return p
}
