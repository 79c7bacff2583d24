package main

import (
	"bytes"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// Pixels are compared, since the bytes of a PNG change with the Go release. A shade may round either way on another processor.
func TestCommittedImagesAreCurrent(t *testing.T) {
	for name, want := range images() {
		file, err := os.ReadFile(filepath.Join("..", name))
		if err != nil {
			t.Fatal(err)
		}
		img, err := png.Decode(bytes.NewReader(file))
		if got, ok := img.(*image.Gray); err != nil || !ok || !slices.EqualFunc(got.Pix, want.Pix, func(a, b uint8) bool { return max(a, b)-min(a, b) <= 1 }) {
			t.Errorf("%s is out of date (%v): run go generate ./examples/draw", name, err)
		}
	}
}
