#!/usr/bin/env bash
# The paper's image restoration: noise is added to clean images, and each of the
# paper's methods and our default pipeline remove it, under the paper's prior and ours.

# shellcheck source=lib/experiment.sh
source "$(dirname "$0")/lib/experiment.sh"
# shellcheck source=lib/methods.sh
source "$scripts/lib/methods.sh"

setting TRAIN '' same "folder of clean images to learn from, or the example glyphs"
setting IMAGES '' same "clean image, or folder of them, or the example character"
setting SIZE 32 48 "pixels on the longer side, at most"
setting NOISE 0.2 0.2,0.1,0.3 "chances of flipping a pixel; the pictures show the first"
setting COUNT 3 5 "draws of noise for each image and chance"
setting PRIORS paper,gaussian same "priors"
setting METHODS bp,trws,qpbo,rand+i,bp+i,rand+essp,bp+essp,qpbo+essp,rand+essp+i,default same "pipelines"
setting TIME 1s 10s "limit on BP, TRW-S, QPBO-P and QPBO-I"
setting SEED 1 same "picks the noise"
setting SHARDS 3 15 "pieces of work"

clean_images() { echo "${IMAGES:-$scripts/../examples/original.png}"; }

problems() {
	qpbf-gen image --train "${TRAIN:-$scripts/../examples/glyphs}" "$(clean_images)" --size "$SIZE" \
		--noise "$NOISE" --count "$COUNT" --seed "$SEED" --threads 1 "$@"
}

# answers PRIOR METHOD I/N. The method "noisy" leaves the image as it is.
answers() {
	if [[ $2 == noisy ]]; then
		problems --prior "$1" --shard "$3" --start
	else
		problems --prior "$1" --shard "$3" -u | solve "$2"
	fi
}

shard() {
	local prior method
	for prior in ${PRIORS//,/ }; do
		for method in noisy ${METHODS//,/ }; do
			keep "$pieces/$prior.$method.$1.qpbf" answers "$prior" "$method" "$1/$SHARDS"
			# This shard of a billion is the first problem alone, for the pictures.
			if (($1 == 1)); then keep "$pieces/first.$prior.$method.qpbf" answers "$prior" "$method" 0/1000000000; fi
		done
	done
}

# report writes the report on every answer, after its method's name.
report() {
	local prior method
	for prior in ${PRIORS//,/ }; do
		for method in noisy ${METHODS//,/ }; do
			qpbf-eval --json --clean "$(clean_images)" "$pieces/$prior.$method".*.qpbf | sed "s/^{/{\"method\":\"$method\",/"
		done
	done
}

summarize() {
	report >"$out/results.jsonl"
	awk -f "$scripts/lib/restoration.awk" "$out/results.jsonl" "$out/results.jsonl" | tee "$out/summary.md"
	local prior method kind panels
	for prior in ${PRIORS//,/ }; do
		panels=()
		for method in noisy ${METHODS//,/ }; do panels+=("$method=$pieces/first.$prior.$method.qpbf"); done
		for kind in svg png; do qpbf-plot --show images --title "--prior $prior" "${panels[@]}" -o "$out/$prior.$kind"; done
	done
}

experiment "$@"
