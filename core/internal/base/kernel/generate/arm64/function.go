package main

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/parser"
	"strings"

	"github.com/mmcloughlin/avo/gotypes"
)

var (
	assembly, stubs bytes.Buffer
	// frame lays out the arguments of the current function, which lie as they do on amd64.
	frame *gotypes.Signature
)

// asm emits a line for Go's assembler, in which the destination comes last.
func asm(format string, operands ...any) { fmt.Fprintf(&assembly, "\t"+format+"\n", operands...) }

func label(name string) { fmt.Fprintf(&assembly, "%s:\n", name) }

// begin starts the function nameNEON, with all registers free.
func begin(name, signature string) {
	frame, taken = must(gotypes.ParseSignature("func"+signature)), registerCounts{}
	fmt.Fprintf(&stubs, "\n//go:noescape\nfunc %sNEON%s\n", name, signature)
	fmt.Fprintf(&assembly, "\nTEXT ·%sNEON(SB), NOSPLIT, $0-%d\n", name, frame.Bytes())
}

// beginWithSwitch also writes nameActive, which calls the kernel or nameGeneric.
// It calls them by name, since arguments of a call through a value would escape to the heap.
func beginWithSwitch(name, signature string) {
	begin(name, signature)
	function := must(parser.ParseExpr("func" + signature)).(*ast.FuncType)
	var arguments []string
	for _, group := range function.Params.List {
		for _, argument := range group.Names {
			arguments = append(arguments, argument.Name)
		}
	}
	body := "if active == NEON {\n%[1]sNEON(%[2]s)\nreturn\n}\n%[1]sGeneric(%[2]s)"
	if function.Results != nil {
		body = "if active == NEON {\nreturn %[1]sNEON(%[2]s)\n}\nreturn %[1]sGeneric(%[2]s)"
	}
	fmt.Fprintf(&stubs, "\nfunc %sActive%s {\n%s\n}\n", name, signature, fmt.Sprintf(body, name, strings.Join(arguments, ", ")))
}

// moves has the instruction that moves each type. Any other is a whole word.
var moves = map[string]string{"bool": "MOVBU", "int32": "MOVW", "uint32": "MOVWU", "float32": "FMOVS", "float64": "FMOVD"}

func locate(c gotypes.Component) (move, address string) {
	place := must(c.Resolve())
	if move = moves[place.Type.Name()]; move == "" {
		move = "MOVD"
	}
	return move, place.Addr.Asm()
}

func fetch[R general | scalar](c gotypes.Component, to R) R {
	move, address := locate(c)
	asm("%s %s, %v", move, address, to)
	return to
}

func pointer(slice string) general { return fetch(frame.Params().Lookup(slice).Base(), newGeneral()) }
func length(slice string) general  { return fetch(frame.Params().Lookup(slice).Len(), newGeneral()) }
func argument(name string) general { return fetch(frame.Params().Lookup(name), newGeneral()) }

// floatArgument is in the first lane of its vector.
func floatArgument(name string) vector {
	return vector(fetch(frame.Params().Lookup(name), scalar(newVector())))
}

func result[R general | scalar](from R) {
	move, address := locate(frame.Results().At(0))
	asm("%s %v, %s", move, from, address)
	asm("RET")
}

// repeat runs the body until count, which must be a positive multiple of step, is used up.
func repeat(name string, count general, step int, body func()) {
	label(name)
	scope(body)
	asm("SUBS $%d, %v", step, count)
	asm("BGT %s", name)
}
