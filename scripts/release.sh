#!/usr/bin/env bash
# Builds static archives, Debian packages and their checksums into dist/. The same commit and Go
# version give the same bytes. Needs Go, git, GNU tar, zip and dpkg-deb.
#
# Usage: scripts/release.sh [OS/ARCH]...    (default: Linux, macOS and Windows on amd64 and arm64)
# DIST names another folder, and MAINTAINER="Name <address>" the packages' maintainer.
set -euo pipefail
umask 022
dist=$(realpath -m "${DIST:-$(dirname "$0")/../dist}")
cd "$(dirname "$0")/.."
[ $# -gt 0 ] || set -- {linux,darwin,windows}/{amd64,arm64}

export CGO_ENABLED=0 TZ=UTC LC_ALL=C
export SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct)}
maintainer=${MAINTAINER:-$(git log -1 --format='%an <%ae>')}
version=$(go run -trimpath . --version | cut -d' ' -f2)

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$dist"
go run -trimpath ./scripts/manual "$work/manual"

# licences prints the notices that Go and the linked modules ask to have passed on.
licences() {
	{
		echo "Go $(go env GOROOT)"
		go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' . | sort -u
	} | while read -r name folder; do
		printf '\n== %s\n\n' "$name"
		find "$folder/" -maxdepth 1 \( -iname 'licen[cs]e*' -o -iname 'copying*' \) -exec cat {} \;
	done
}

# archive FOLDER OS packs a folder of $work.
archive() (
	cd "$work"
	find "$1" -exec touch -d "@$SOURCE_DATE_EPOCH" {} +
	if [ "$2" = windows ]; then
		rm -f "$dist/$1.zip"
		find "$1" | sort | zip -qX -@ "$dist/$1.zip"
	else
		tar --sort=name --owner=0 --group=0 --numeric-owner -c "$1" | gzip -n >"$dist/$1.tar.gz"
	fi
)

# debian FOLDER ARCH makes a package of an archive's contents.
debian() {
	local from=$1 root=$work/debian-$2
	local doc=$root/usr/share/doc/sprestore
	install -D "$from/sprestore" "$root/usr/bin/sprestore"
	cp -r "$from/share" "$root/usr/"
	mv "$root/usr/share/zsh/site-functions" "$root/usr/share/zsh/vendor-completions"
	gzip -9n "$root/usr/share/man/man1/sprestore.1"
	mkdir -p "$doc" "$root/DEBIAN"
	cp -r "$from"/{README.md,docs,testimages,scripts} "$doc/"
	cp "$from/THIRD-PARTY-LICENCES.txt" "$doc/copyright"
	(cd "$root" && find usr -type f -print0 | sort -z | xargs -0 md5sum) >"$root/DEBIAN/md5sums"
	cat >"$root/DEBIAN/control" <<-EOF
		Package: sprestore
		Version: $version
		Architecture: $2
		Maintainer: $maintainer
		Installed-Size: $(du -sk --apparent-size "$root/usr" | cut -f1)
		Section: graphics
		Priority: optional
		Description: remove impulse noise from images
		 A filter that finds salt-and-pepper noise, hot pixels, cosmic rays, dust and
		 bad lines in PNG, Netpbm, TIFF and FITS images, restores them by a conjugate
		 gradient method, and leaves every other sample as it was.
	EOF
	dpkg-deb --root-owner-group -Zxz -z1 --build "$root" "$dist/sprestore_${version}_$2.deb" >/dev/null
}

for target; do
	os=${target%/*} arch=${target#*/}
	name=sprestore-$version-$os-$arch
	folder=$work/$name
	mkdir -p "$folder"
	GOOS=$os GOARCH=$arch go build -trimpath -buildvcs=false -ldflags='-s -w' -o "$folder/" .
	GOOS=$os GOARCH=$arch licences >"$folder/THIRD-PARTY-LICENCES.txt"
	cp -r --parents --no-preserve=ownership README.md docs testimages/{README.md,camera-noisy.png,camera.png} \
		scripts/{pipeline.mk,parallel.sh,array.sbatch} "$folder/"
	[ "$os" = windows ] || cp -r "$work/manual/share" "$folder/"
	archive "$name" "$os"
	[ "$os" != linux ] || debian "$folder" "$arch"
done

cd "$dist"
sha256sum sprestore[-_]"$version"[-_]* | tee SHA256SUMS
