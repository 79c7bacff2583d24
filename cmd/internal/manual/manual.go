// Package manual writes man pages and shell completions from a command's kong
// definition, so that they cannot drift from --help.
package manual

import (
	"fmt"
	"slices"

	"github.com/alecthomas/kong"
)

// A Chooser is the value of a flag that takes one of a few words, which shells
// can then offer.
type Chooser interface {
	Choices() []string
}

// Generate returns the "man" page of app, or its completions for "bash", "zsh" or "fish".
func Generate(kind string, app *kong.Application, version string) (string, error) {
	switch kind {
	case "man":
		return manPage(app, version), nil
	case "bash":
		return bash(app), nil
	case "zsh":
		return zsh(app), nil
	case "fish":
		return fish(app), nil
	}
	return "", fmt.Errorf("--generate: %q is not one of man, bash, zsh, fish", kind)
}

func visibleFlags(node *kong.Node) []*kong.Flag {
	return slices.DeleteFunc(slices.Clone(node.Flags), func(f *kong.Flag) bool { return f.Hidden })
}

func choices(flag *kong.Flag) []string {
	if chooser, ok := flag.Target.Interface().(Chooser); ok {
		return chooser.Choices()
	}
	if flag.Enum != "" {
		return flag.EnumSlice()
	}
	return nil
}
