package picture

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

var extensions = []string{".png", ".jpg", ".jpeg", ".pbm", ".pgm", ".ppm", ".pnm"}

// List returns the paths of a folder's images in the order of their names. It
// passes over hidden files, other kinds of file and folders. A folder without
// images is an error.
func List(folder string) ([]string, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var paths []string
	for _, entry := range entries {
		name := entry.Name()
		if !entry.IsDir() && name[0] != '.' && slices.Contains(extensions, strings.ToLower(filepath.Ext(name))) {
			paths = append(paths, filepath.Join(folder, name))
		}
	}
	if len(paths) == 0 {
		return nil, fmt.Errorf("%s: the folder holds no image (%s)", folder, strings.Join(extensions, " "))
	}
	return paths, nil
}
