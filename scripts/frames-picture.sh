#!/bin/sh
# Draws docs/img/frames.png: a frame of a pan at 70% noise, restored alone, and with --frames 5.
# Needs ffmpeg. Run it from the project's root.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -o "$work/sprestore" .
# Cropping an enlarged copy moves the picture by fractions of a pixel.
ffmpeg -v error -loop 1 -i testimages/camera.png -frames:v 5 -pix_fmt gray -c:v pgm -f image2pipe \
	-vf 'scale=iw*4:-1:flags=lanczos,crop=1024:1024:560+9*n:220+3*n,scale=256:-1:flags=lanczos' "$work/clean.pgm"
picture=$PWD/docs/img/frames.png
cd "$work"
./sprestore noise --density 0.7 --seed 1 -o noisy.pgm clean.pgm
./sprestore --ref clean.pgm -o alone.pgm noisy.pgm | sed -n 3p
./sprestore --ref clean.pgm --frames 5 -o together.pgm noisy.pgm | sed -n 3p
ffmpeg -v error -y -f pgm_pipe -i noisy.pgm -f pgm_pipe -i alone.pgm -f pgm_pipe -i together.pgm \
	-filter_complex 'hstack=3,select=eq(n\,2)' -frames:v 1 "$picture"
