#!/bin/sh
# Restores a data set in shards under GNU parallel, and prints their reports. Run it again to resume.
#
#   scripts/parallel.sh SHARDS IN OUT [SPRESTORE FLAG]... > report.jsonl
#
# To spread the shards over machines that share the files and have sprestore, give parallel their names:
#
#   PARALLEL='--sshlogin one,two --workdir .' scripts/parallel.sh 64 scans restored
set -eu
usage() {
	echo "usage: $0 SHARDS IN OUT [SPRESTORE FLAG]..., where SHARDS is a whole number, 1 or more" >&2
	exit 2
}
[ $# -ge 3 ] || usage
case $1 in *[!0-9]*) usage ;; esac
[ "$1" -ge 1 ] 2>/dev/null || usage
shards=$1 in=$2 out=$3
shift 3

# parallel runs a shard on each core, so each gets one thread. The words of each command reach it as
# data, in which it does not look for {} or :::.
set -- -j 1 --skip-existing "$@" -d "$out" -- "$in"
for shard in $(seq "$shards"); do
	printf '%s\0' "${SPRESTORE:-sprestore}" --shard "$shard/$shards" "$@"
done | parallel --null --max-replace-args $(($# + 3)) --line-buffer exec
