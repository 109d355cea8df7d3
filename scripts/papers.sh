#!/bin/sh
# Repeats the papers' image experiments on a folder of clean images. docs/results.md describes each.
set -eu

usage() {
	cat >&2 <<'END'
usage: papers.sh PAPER IMAGES OUT [BENCH FLAGS...]

PAPER is cai, yunus, mellal, idalisa, bay or all. Each experiment's table is
printed, and its CSV file, plots and page go to OUT/PAPER. Flags replace the
experiment's own. SPRESTORE names the program if it is not on the PATH.
END
	exit 2
}

[ $# -ge 3 ] || usage
paper=$1 images=$2 out=$3
shift 3

# The papers' two-phase scheme: the adaptive median alone finds the noise and gives the start.
published='--detect median --init median'

flags() {
	case $1 in
	cai) echo "$published -m smrmil,srmil,mrmil,rmil,hz -ls armijo,wolfe --densities 0.2,0.4,0.6,0.8" ;;
	yunus) echo "$published -m srmilcg,rmil,hz -ls nonmonotone --densities 0.3,0.5,0.7,0.9" ;;
	# For these three, the rivals and the amounts of noise are our choice.
	mellal) echo "$published -m hnbarmil,ba,rmil,hz -ls strong-wolfe --densities 0.3,0.5,0.7,0.9" ;;
	idalisa) echo "$published -m irmil,rmil,rmil-full,3krmil,ttrmil,hz -ls strong-wolfe --densities 0.3,0.5,0.7,0.9" ;;
	bay) echo "--model tikhonov --detect none --init input --noise-sigma 10 --densities 0.02,0.1" \
		"-m bay,prp,fr,hz -ls armijo --c1 0.05 --shrink 0.8" ;;
	*) usage ;;
	esac
}

[ "$paper" = all ] && paper='cai yunus mellal idalisa bay'
status=0
for name in $paper; do
	own=$(flags "$name")
	echo "== $name"
	# shellcheck disable=SC2086 # $own is several words
	"${SPRESTORE:-sprestore}" bench $own "$@" -d "$out/$name" -- "$images" || status=$?
done
exit $status
