# shellcheck shell=bash
# An experiment that runs each of $METHODS on a sweep over the paper's family.
# The script declares N, CR, SR, UG, COUNT, METHODS, TIME and SHARDS.

# shellcheck source=experiment.sh
source "$(dirname "${BASH_SOURCE[0]}")/experiment.sh"
# shellcheck source=methods.sh
source "$scripts/lib/methods.sh"

setting SEED 1 same "picks the problems"

# A random labeling always runs too, since gaps are measured on the way to it.
all_methods() { tr , '\n' <<<"rand,$METHODS" | awk '!seen[$0]++'; }

answers() {
	qpbf-gen -n "$N" --connectivity "$CR" --supermodular "$SR" --unary "$UG" --count "$COUNT" \
		--seed "$SEED" --shard "$2/$SHARDS" --threads 1 -u | solve "$1"
}

shard() {
	local method
	for method in $(all_methods); do keep "$pieces/$method.$1.qpbf" answers "$method" "$1"; done
}

# collect writes results.csv: the report on every answer, after its method's name.
collect() {
	local method
	for method in $(all_methods); do
		qpbf-eval --csv "$pieces/$method".*.qpbf | sed "1s/^/method,/; 1!s/^/$method,/"
	done | awk 'NR == 1 || !/^method,/' >"$out/results.csv"
}

# tabulate TAGS prints a Markdown table of the methods for each value of the tags.
tabulate() { awk -v by="$1" -f "$scripts/lib/gaps.awk" "$out/results.csv" "$out/results.csv"; }

# plot NAME [FLAG ...] draws all methods' answers as NAME.svg and NAME.png.
plot() {
	local figure=$1 method piece labelled=()
	shift
	for method in ${METHODS//,/ }; do
		for piece in "$pieces/$method".*.qpbf; do labelled+=("$method=$piece"); done
	done
	qpbf-plot "$@" "${labelled[@]}" -o "$out/$figure.svg"
	qpbf-plot "$@" "${labelled[@]}" -o "$out/$figure.png"
}
