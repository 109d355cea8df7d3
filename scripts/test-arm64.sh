#!/usr/bin/env bash
# Runs the tests for arm64 on another processor, under Debian's qemu-user, and checks that the arm64 program
# writes the same bytes as the native one. Needs netpbm too.
#
# Usage: scripts/test-arm64.sh [--kernels | ARGUMENT...]
# --kernels runs only the tests that compare kernels with their twins. Arguments go to `go test` (default: ./...).
set -euo pipefail
cd "$(dirname "$0")/.."
command -v qemu-aarch64 >/dev/null || { echo "$0: install qemu-user" >&2; exit 1; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

go build -o "$work/native" .
GOARCH=arm64 go build -o "$work/arm64" .

# same ARGUMENT... compares what the two programs write, and leaves it in $work/out.
same() {
	echo "same bytes: sprestore ${*##*/}"
	"$work/native" "$@" >"$work/out"
	qemu-aarch64 "$work/arm64" "$@" | cmp - "$work/out"
}
# noisy NAME PICTURE WIDTH HEIGHT FLAG... makes a noisy crop. Emulation is a hundred times slower, so they are small.
noisy() {
	pngtopam "testimages/$2.png" 2>/dev/null | pamcut 200 100 "$3" "$4" >"$work/clean.pnm"
	same noise -q "${@:5}" "$work/clean.pnm"
	mv "$work/out" "$work/$1.pnm"
}
noisy grey camera 99 70 --density 0.5 --sigma 5
noisy colour astronaut 45 38 --density 0.1
noisy any camera 67 50 --kind random --density 0.2
for seed in 1 2 3; do
	noisy frame camera 67 50 --density 0.3 --seed $seed
	cat "$work/frame.pnm" >>"$work/video.pnm"
done
while read -r name flags; do
	# shellcheck disable=SC2086 # several flags
	same -q $flags "$work/$name.pnm"
done <<-EOF
	grey
	grey --block 64 -m hz
	grey --model tikhonov --blur 1
	grey --blur 0.8 --max-iter 20
	grey --model detail
	colour --model detail -f png
	colour --model detail --sigma 5
	any --detect random
	any --detect random --model detail
	any --detect hot,dead
	any --detect cosmic,specks,lines
	video --frames 3
EOF

emulated() { GOARCH=arm64 go test -vet=off -exec qemu-aarch64 -timeout 60m "$@"; }
if [ "${1-}" = --kernels ]; then
	mapfile -t packages < <(find ./internal -name kernels_arm64.s -printf '%h\n')
	emulated -run Twin "${packages[@]}"
	emulated ./internal/codec/bytewise # its twins are the ends of its loops
	exit
fi
# The command line's tests start programs, which the kernel cannot run without qemu in front.
printf '#!/bin/sh\nexec qemu-aarch64 %s "$@"\n' "$work/arm64" >"$work/sprestore"
chmod +x "$work/sprestore"
SPRESTORE_TEST_PROGRAM=$work/sprestore emulated "${@:-./...}"
