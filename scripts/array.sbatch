#!/bin/sh
# Restores a data set as a Slurm array job, one shard a task. Submit it again to resume.
#
#   sbatch --array=1-64 scripts/array.sbatch 64 IN OUT [SPRESTORE FLAG]...
#   cat OUT/reports/*.jsonl > report.jsonl
#
# The number of shards is an argument, so that --array=7,12 can repeat just those tasks.
#SBATCH --job-name=sprestore
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=2G
#SBATCH --requeue
set -eu
if [ $# -lt 3 ] || [ -z "${SLURM_ARRAY_TASK_ID:-}" ] || ! [ "$1" -ge 1 ] 2>/dev/null; then
	echo "usage: sbatch --array=1-SHARDS array.sbatch SHARDS IN OUT [SPRESTORE FLAG]..." >&2
	exit 2
fi
shards=$1 in=$2 out=$3
shift 3

mkdir -p -- "$out/reports"
exec "${SPRESTORE:-sprestore}" -j "${SLURM_CPUS_PER_TASK:-1}" --shard "$SLURM_ARRAY_TASK_ID/$shards" --skip-existing \
	-r "$out/reports/$SLURM_ARRAY_TASK_ID.jsonl" "$@" -d "$out" -- "$in"
