#!/usr/bin/env bash
# Counts the instructions of whole runs on arm64, with the generic and the neon
# kernels, and prints a Markdown table. It fails if their results differ.
# It needs Go, a C compiler and a qemu-aarch64 that takes plugins, and less than
# a minute once Go has built the commands before.
#
# Usage: scripts/count-instructions.sh
#
# A count includes starting, reading and writing. It is no time: processors
# differ in how many instructions of each kind they run at once.

set -euo pipefail
export LC_ALL=C
# shellcheck source=lib/interrupt.sh
source "$(dirname "$0")/lib/interrupt.sh"

fail() {
	echo "count-instructions.sh: $1" >&2
	exit "${2:-1}"
}

case ${1-} in
'') ;;
-h | --help) exec sed -n '2,/^$/s/^# \{0,1\}//p' "$0" ;;
*) fail "unknown argument $1; try --help" 2 ;;
esac
for program in go cc qemu-aarch64; do
	command -v "$program" >/dev/null || fail "$program is not installed"
done

cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export CGO_ENABLED=0
go build -o "$scratch/" ./cmd/qpbf-{gen,eval}
GOOS=linux GOARCH=arm64 go build -o "$scratch/" ./cmd/qpbf-{essp,init,prove}

# From its release 9 on, qemu refuses the first version of the plugin interface.
release=$(qemu-aarch64 --version | sed -n '1s/.* version \([0-9]*\).*/\1/p')
cc -O2 -shared -fPIC -DINTERFACE=$((release < 9 ? 1 : 2)) -o "$scratch/count.so" scripts/lib/count-instructions.c
cd "$scratch"

# count KERNEL COMMAND... prints the count, and keeps the report in the file KERNEL.
count() {
	QPBF_KERNEL=$1 GOMAXPROCS=1 qemu-aarch64 -plugin ./count.so "./$2" "${@:3}" -u problem 2>log >solved || fail "$(cat log)"
	./qpbf-eval --json solved | sed 's/"seconds":[^,]*//g' >"$1"
	sed -n 's/^instructions //p' log
}

# row PROBLEM COMMAND takes the arguments of qpbf-gen, and the command to count.
row() {
	local problem command generic neon
	read -r -a problem <<<"$1"
	read -r -a command <<<"$2"
	./qpbf-gen "${problem[@]}" -u >problem
	generic=$(count generic "${command[@]}")
	neon=$(count neon "${command[@]}")
	cmp -s generic neon || fail "the kernels give different results for $2"
	awk -v problem="$1" -v command="$2" -v generic="$generic" -v neon="$neon" 'BEGIN {
		printf "| `qpbf-gen %s` | `%s` | %.1f | %.1f | %.1f |\n", problem, command, generic / 1e6, neon / 1e6, generic / neon
	}'
}

echo '| problem | command | generic, millions | neon, millions | ratio |'
echo '|---|---|--:|--:|--:|'
row '-n 250' 'qpbf-essp --effort 0.2'
row 'grid --width 30 --height 30' 'qpbf-essp --effort 0.1'
row '-n 400 --connectivity 1' 'qpbf-init bp'
row '-n 26' 'qpbf-prove'
row '-n 50' 'qpbf-prove'
