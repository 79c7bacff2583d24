# shellcheck shell=bash
# The pipelines that the paper compares, under its names, and ours.

# solve METHOD turns a stream of problems into one of answers, on one thread.
# The methods that the paper lets run for long stop after $TIME on each problem.
solve() {
	case $1 in
	bp) init bp --iterations 5000 --time "$TIME" ;;
	trws) init trws --iterations 5000 --time "$TIME" ;;
	qpbo) init qpbo --probe --time "$TIME" ;;
	rand+i) init rand -u | improve ;;
	bp+i) init bp -u | improve ;;
	qpbo+i) init qpbo -u | improve ;;
	rand+essp) init rand -u | essp --paper ;;
	bp+essp) init bp -u | essp --paper ;;
	qpbo+essp) init qpbo -u | essp --paper ;;
	rand+essp+i) init rand -u | essp --paper -u | improve ;;
	default) init bp -u | essp ;;
	auto) init auto -u | essp ;;
	*) fail "there is no method '$1'" ;;
	esac
}

init() { qpbf-init "$@" --threads 1; }
essp() { qpbf-essp "$@" --threads 1; }
improve() { init qpbo --improve --time "$TIME"; }
