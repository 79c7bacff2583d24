package manual

import (
	"fmt"
	"strings"

	"github.com/alecthomas/kong"
)

const manEnding = `.SH ENVIRONMENT
.TP
.B QPBF_KERNEL
Forces the vector code: generic, or avx2 or avx512 on amd64, or neon on arm64.
.SH "EXIT STATUS"
0 on success, 1 on bad input or a failed write, 2 on bad usage, 130 after an interrupt.
.SH "SEE ALSO"
.BR qpbf\-gen (1),
.BR qpbf\-suppress (1),
.BR qpbf\-init (1),
.BR qpbf\-essp (1),
.BR qpbf\-prove (1),
.BR qpbf\-eval (1),
.BR qpbf\-convert (1),
.BR qpbf\-plot (1)
`

func manPage(app *kong.Application, version string) string {
	var page strings.Builder
	fmt.Fprintf(&page, ".TH %s 1 \"\" \"qpbf %s\" \"User Commands\"\n", strings.ToUpper(app.Name), version)
	fmt.Fprintf(&page, ".SH NAME\n%s \\- %s\n", app.Name, roff(app.Help))
	fmt.Fprintf(&page, ".SH SYNOPSIS\n.B %s\n%s\n", roff(app.Name), roff(strings.TrimSpace(app.Summary())))
	page.WriteString(".SH DESCRIPTION\n")
	writeParagraphs(&page, app.Detail)
	page.WriteString(".SH OPTIONS\n")
	writeOptions(&page, app.Node)
	if len(app.Children) > 0 {
		page.WriteString(".SH COMMANDS\n")
	}
	for _, command := range app.Children {
		fmt.Fprintf(&page, ".SS \"%s\"\n%s\n", roff(app.Name+" "+command.Summary()), roff(command.Help))
		writeParagraphs(&page, command.Detail)
		writeOptions(&page, command)
	}
	return page.String() + manEnding
}

// writeParagraphs follows --help in leaving indented paragraphs as they are.
func writeParagraphs(page *strings.Builder, text string) {
	for paragraph := range strings.SplitSeq(text, "\n\n") {
		switch {
		case paragraph == "":
		case paragraph[0] == ' ' || paragraph[0] == '\t':
			fmt.Fprintf(page, ".PP\n.nf\n%s\n.fi\n", roff(paragraph))
		default:
			fmt.Fprintf(page, ".PP\n%s\n", roff(paragraph))
		}
	}
}

func writeOptions(page *strings.Builder, node *kong.Node) {
	for _, argument := range node.Positional {
		fmt.Fprintf(page, ".TP\n\\fI%s\\fR\n%s\n", roff(argument.Summary()), roff(argument.Help))
	}
	for _, flag := range visibleFlags(node) {
		fmt.Fprintf(page, ".TP\n\\fB%s\\fR\n%s\n", roff(flag.String()), roff(flag.Help))
	}
}

// roff keeps text from being read as requests or restyled as typography.
func roff(text string) string {
	text = strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, `"`, `\(dq`, "\t", "  ", "\n.", "\n\\&.").Replace(text)
	var out strings.Builder
	for i, r := range text {
		switch {
		case r > '~':
			fmt.Fprintf(&out, `\[u%04X]`, r)
		case r == '.' && i == 0:
			out.WriteString(`\&.`)
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}
