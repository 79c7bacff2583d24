package cli

import (
	"reflect"
	"regexp"

	"github.com/alecthomas/kong"
)

var leadingZeros = regexp.MustCompile(`^([-+]?)0[0_]*(\d)`)

// mappers replaces two of kong's ways to read a value: it takes a leading zero for the mark
// of octal, and passes a string through JSON, which changes a file name that is not UTF-8.
func mappers() []kong.Option {
	defaults := kong.NewRegistry().RegisterDefaults()
	decimal := kong.MapperFunc(func(ctx *kong.DecodeContext, target reflect.Value) error {
		token, err := ctx.Scan.PopValue("integer")
		if err != nil {
			return err
		}
		ctx.Scan.PushTyped(leadingZeros.ReplaceAllString(token.String(), "$1$2"), kong.FlagValueToken)
		return defaults.ForValue(target).Decode(ctx, target)
	})
	verbatim := kong.MapperFunc(func(ctx *kong.DecodeContext, target reflect.Value) error {
		token, err := ctx.Scan.PopValue("string")
		if err == nil {
			target.SetString(token.String())
		}
		return err
	})
	options := []kong.Option{kong.KindMapper(reflect.String, verbatim)}
	for kind := reflect.Int; kind <= reflect.Uint64; kind++ {
		options = append(options, kong.KindMapper(kind, decimal))
	}
	return options
}
