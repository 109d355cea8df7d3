#!/usr/bin/env bash
# Runs the tests for arm64 on another processor, under Debian's qemu-user, and checks that the
# arm64 program writes the same bytes as the native one. Arguments go to `go test` (default: ./...).
set -euo pipefail
cd "$(dirname "$0")/.."
command -v qemu-aarch64 >/dev/null || { echo "$0: install qemu-user" >&2; exit 1; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CGO_ENABLED=0

go build -o "$work/native" .
GOARCH=arm64 go build -o "$work/arm64" .

# same ARGUMENT... compares what the two programs write, and leaves it in $work/out.
same() {
	echo "same bytes: sprestore $*"
	"$work/native" "$@" >"$work/out"
	qemu-aarch64 "$work/arm64" "$@" | cmp - "$work/out"
}
same noise --density 0.4 --sigma 5 testimages/text.png
mv "$work/out" "$work/noisy.png"
for flags in "" "--block 64 -m hz" "--model tikhonov --blur 1" "--model detail" "--model detail --sigma 5" "--detect random" "--detect hot"; do
	# shellcheck disable=SC2086 # several flags
	same -q $flags "$work/noisy.png"
done

# The command line's tests start programs, which the kernel cannot run without qemu in front.
printf '#!/bin/sh\nexec qemu-aarch64 %s "$@"\n' "$work/arm64" >"$work/sprestore"
chmod +x "$work/sprestore"
SPRESTORE_TEST_PROGRAM=$work/sprestore GOARCH=arm64 go test -exec qemu-aarch64 -timeout 30m "${@:-./...}"
