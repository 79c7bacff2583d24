package main

import (
	"bytes"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"testing"
)

// Pixels are compared, since the bytes of a PNG change with the Go release.
func TestCommittedImagesAreCurrent(t *testing.T) {
	for name, want := range images() {
		file, err := os.ReadFile(filepath.Join("../..", name))
		if err != nil {
			t.Fatal(err)
		}
		img, err := png.Decode(bytes.NewReader(file))
		if got, ok := img.(*image.Paletted); err != nil || !ok || !bytes.Equal(got.Pix, want.Pix) {
			t.Errorf("%s is out of date (%v): run go generate ./examples/glyphs/draw", name, err)
		}
	}
	if files, err := filepath.Glob("../*.png"); err != nil || len(files) != hands {
		t.Errorf("there are %d training images (%v), want %d", len(files), err, hands)
	}
}

func TestTheOriginalIsNotAmongTheTrainingImages(t *testing.T) {
	files := images()
	for name, img := range files {
		if name != "original.png" && bytes.Equal(img.Pix, files["original.png"].Pix) {
			t.Errorf("%s is the original", name)
		}
	}
}
