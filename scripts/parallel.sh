#!/bin/sh
# Restores a data set in shards under GNU parallel, and prints their reports. Run it again to resume.
#
#   scripts/parallel.sh SHARDS IN OUT [SPRESTORE FLAG]... > report.jsonl
#
# To spread the shards over machines that share the files and have sprestore, give parallel their names:
#
#   PARALLEL='--sshlogin one,two --workdir .' scripts/parallel.sh 64 scans restored
set -eu
[ $# -ge 3 ] || { echo "usage: $0 SHARDS IN OUT [SPRESTORE FLAG]..." >&2; exit 2; }
shards=$1 in=$2 out=$3
shift 3

# parallel runs a shard on each core, so each gets one thread.
seq "$shards" | parallel --quote --line-buffer \
	"${SPRESTORE:-sprestore}" -j 1 --shard "{}/$shards" --skip-existing "$@" -d "$out" -- "$in"
