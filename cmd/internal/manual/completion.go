package manual

import (
	"fmt"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// A context is what may be typed once a subcommand, or none, has been named.
type context struct {
	command string
	flags   []*kong.Flag
}

// contexts ends with the one for no subcommand.
func contexts(app *kong.Application) []context {
	var all []context
	shared := visibleFlags(app.Node)
	for _, command := range app.Children {
		all = append(all, context{command.Name, slices.Concat(shared, visibleFlags(command))})
	}
	if app.DefaultCmd != nil {
		shared = slices.Concat(shared, visibleFlags(app.DefaultCmd))
	}
	return append(all, context{"", shared})
}

func commandNames(app *kong.Application) string {
	var names []string
	for _, command := range app.Children {
		names = append(names, command.Name)
	}
	return strings.Join(names, " ")
}

func spellings(flag *kong.Flag) []string {
	if flag.Short != 0 {
		return []string{"--" + flag.Name, "-" + string(flag.Short)}
	}
	return []string{"--" + flag.Name}
}

// quote makes one word for sh, zsh or fish.
func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

const bashScript = `_%[1]s() {
	local word command='' flags words=%[3]s current=$2 previous=$3
	for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
		[[ " $words " == *" $word "* ]] && command=$word words=''
	done
	[[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD-2]}
	case $command in
%[4]s	esac
	[[ $current == -* ]] && words=$flags
	case $previous in
%[5]s	esac
	COMPREPLY=()
	for word in $words; do
		[[ $word == "$current"* ]] && COMPREPLY+=("$word")
	done
	return 0
}
complete -o default -F _%[1]s %[2]s
`

func bash(app *kong.Application) string {
	var flagCases, valueCases []string
	for _, c := range contexts(app) {
		var words []string
		for _, flag := range c.flags {
			words = append(words, spellings(flag)...)
			line := fmt.Sprintf("\t%s) words=%s ;;\n", strings.Join(spellings(flag), "|"), quote(strings.Join(choices(flag), " ")))
			if !flag.IsBool() && !slices.Contains(valueCases, line) {
				valueCases = append(valueCases, line)
			}
		}
		flagCases = append(flagCases, fmt.Sprintf("\t%s) flags=%s ;;\n", quote(c.command), quote(strings.Join(words, " "))))
	}
	return fmt.Sprintf(bashScript, strings.ReplaceAll(app.Name, "-", "_"), app.Name,
		quote(commandNames(app)), strings.Join(flagCases, ""), strings.Join(valueCases, ""))
}

func zsh(app *kong.Application) string {
	var script strings.Builder
	names := commandNames(app)
	fmt.Fprintf(&script, "#compdef %s\ncase ${words[(r)(%s)]} in\n", app.Name, strings.ReplaceAll(names, " ", "|"))
	for _, c := range contexts(app) {
		fmt.Fprintf(&script, "%s) _arguments -s", quote(c.command))
		for _, flag := range c.flags {
			for _, spelling := range spellings(flag) {
				fmt.Fprintf(&script, " \\\n\t%s", quote(zshOption(spelling, flag)))
			}
		}
		if c.command == "" && names != "" {
			fmt.Fprintf(&script, " \\\n\t'1:command:(%s)' ;;\n", names)
		} else {
			script.WriteString(" \\\n\t'*:file:_files' ;;\n")
		}
	}
	return script.String() + "esac\n"
}

func zshOption(spelling string, flag *kong.Flag) string {
	help := "[" + strings.NewReplacer("[", `\[`, "]", `\]`).Replace(flag.Help) + "]"
	if flag.IsBool() {
		return spelling + help
	}
	if strings.HasPrefix(spelling, "--") {
		spelling += "="
	}
	if words := choices(flag); words != nil {
		return spelling + help + ":" + flag.Name + ":(" + strings.Join(words, " ") + ")"
	}
	return spelling + help + ":" + flag.Name + ":_files"
}

func fish(app *kong.Application) string {
	var script strings.Builder
	noCommand := "not __fish_seen_subcommand_from " + commandNames(app)
	for _, command := range app.Children {
		fmt.Fprintf(&script, "complete -c %s -n %s -f -a %s -d %s\n", app.Name, quote(noCommand), command.Name, quote(command.Help))
	}
	for _, c := range contexts(app) {
		condition := noCommand
		if c.command != "" {
			condition = "__fish_seen_subcommand_from " + c.command
		}
		for _, flag := range c.flags {
			fmt.Fprintf(&script, "complete -c %s -n %s %s\n", app.Name, quote(condition), fishOption(flag))
		}
	}
	return script.String()
}

func fishOption(flag *kong.Flag) string {
	option := "-l " + flag.Name + " -d " + quote(flag.Help)
	if flag.Short != 0 {
		option += " -s " + string(flag.Short)
	}
	if words := choices(flag); words != nil {
		return option + " -x -a " + quote(strings.Join(words, " "))
	} else if !flag.IsBool() {
		return option + " -r"
	}
	return option
}
