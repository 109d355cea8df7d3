#!/bin/sh
# Makes the files in this folder with other people's writers, from testimages/astronaut.png.
# Needs Debian's imagemagick, libtiff-tools, libjpeg-turbo-progs, webp, gdal-bin, netpbm,
# libimage-exiftool-perl, python3-tifffile, python3-pil and python3-astropy.
# A file named KIND.*.* shows the picture KIND.png.
set -eu
cd "$(dirname "$0")"
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
im() { convert -define png:exclude-chunks=all "$@"; }

im ../../../testimages/astronaut.png -strip -resize 48x48 -crop 21x19+12+3 +repage PNG24:rgb.png
im rgb.png -colorspace gray -depth 8 grey.png
im rgb.png \( grey.png -level 30%,70% \) -alpha off -compose CopyOpacity -composite PNG32:rgba.png
im rgb.png -colors 13 PNG8:few.png
im grey.png -threshold 50% -depth 1 bilevel.png
im grey.png -depth 4 -define png:bit-depth=4 grey4.png
im rgb.png -interlace PNG PNG48:rgb.interlaced16.png

for kind in rgb grey rgba; do im $kind.png -compress none "$work/$kind.tif"; done
im bilevel.png -compress Group4 "$work/bilevel.tif"
tiffcp -B -c lzw:2 -r 5 "$work/rgb.tif" rgb.lzw-predictor-big-endian.tif
tiffcp -8 -c zip -p separate -t -w 16 -l 16 "$work/rgb.tif" rgb.bigtiff-planar-tiles.tif
tiffcp -c packbits "$work/rgba.tif" rgba.packbits.tif
tiffcp -c none -f lsb2msb "$work/grey.tif" grey.fill-order.tif
for coding in g4 g3 g3:2d:fill; do
	tiffcp -c $coding -f lsb2msb "$work/bilevel.tif" "bilevel.$(echo $coding | tr : -).tif"
done
gdal_translate -q -co COMPRESS=CCITTRLE -co NBITS=1 bilevel.png bilevel.runs.tif
im grey.png -depth 12 grey.12-bit.tif
im grey4.png -depth 4 grey4.packed.tif
im few.png -type palette few.palette.tif

im rgb.png BMP3:rgb.plain.bmp
im rgba.png rgba.fields.bmp
im few.png -type palette BMP2:few.os2.bmp
im rgb.png -colors 40 PNG8:many.png
im many.png -type palette -compress RLE many.runs.bmp
im rgb.png -define bmp:subtype=RGB565 "$work/565.bmp"
mv "$work/565.bmp" rgb565.fields.bmp
im rgb565.fields.bmp PNG24:rgb565.png

cwebp -quiet -lossless -exact rgba.png -o rgba.lossless.webp
cwebp -quiet rgba.png -o webp.lossy.webp
dwebp -quiet webp.lossy.webp -o webp.png
img2webp rgb.png grey.png -o animation.webp 2>/dev/null

im rgb.png ppm:- | cjpeg -sample 2x2 -progressive >jpeg.turned.jpg
exiftool -q -overwrite_original -n -Orientation=6 -Artist=Anon -ExposureTime=0.25 -Comment=hello jpeg.turned.jpg
djpeg jpeg.turned.jpg | im - PNG24:jpeg.png
im grey.png pgm:- | cjpeg -arithmetic >arithmetic.jpg
im grey.png -compress JPEG jpeg-inside.tif
pngtopam rgb.png | cjpeg -sample 2x2 -progressive -restart 1B >jpeg.restarts.jpg
im rgb.png -colorspace CMYK -sampling-factor 2x2 inks.jpg
im inks.jpg -compress zip inks.tif
gdal_translate -q -co COMPRESS=ZSTD -co PREDICTOR=2 rgb.png rgb.zstandard.tif

gdal_translate -q -a_srs EPSG:32611 -a_ullr 0 19 21 0 -a_nodata -9999 -ot Int16 -b 1 -b 2 -b 3 -b 1 -b 2 \
	-colorinterp gray,undefined,undefined,undefined,undefined -co COMPRESS=DEFLATE -co PREDICTOR=2 rgb.png scene.tif
gdal_translate -q -ot Float32 -co COMPRESS=LZW -co PREDICTOR=3 grey.png float.tif
gdal_translate -q -stats grey.png statistics.tif
gdal_create -q -outsize 40 20 -ot Float32 -a_nodata -5 -co SPARSE_OK=YES sparse.tif
gdal_translate -q --config GDAL_TIFF_INTERNAL_MASK YES -co COMPRESS=DEFLATE -b 1 -mask 4 rgba.png masked.tif
gdaladdo -q masked.tif 2

/usr/bin/python3 - <<'END'
import numpy as np
from astropy.io import fits
from PIL import Image
from tifffile import TiffWriter, imwrite

ramp = np.arange(3 * 5 * 7).reshape(3, 5, 7)
imwrite("imagej.tif", ramp.astype("u1"), imagej=True, colormap=np.arange(768, dtype="u2").reshape(3, 256) * 85)
imwrite("imagej-one-directory.tif", ramp.astype("u2"), imagej=True, truncate=True, byteorder=">")
imwrite("double.tif", ramp[0] + 0.1)
imwrite("int32.tif", (ramp[0] - 2**30 - 1).astype("i4"), byteorder=">")
imwrite("white-is-zero.tif", ramp[0].astype("u1"), photometric="miniswhite")
with TiffWriter("pyramid.tif", ome=True) as tiff:
    tiff.write(ramp[0].astype("u1"), subifds=1)
    tiff.write(ramp[0, ::2, ::2].astype("u1"), subfiletype=1)

grey = dict(photometric="minisblack")
with TiffWriter("two-stacks.tif") as tiff:
    tiff.write(ramp.astype("u1"), truncate=True, **grey)
    tiff.write(ramp[0, ::2, ::2].astype("u1"), subfiletype=1)
    tiff.write(ramp[:2].astype("u2") + 1000, truncate=True, **grey)
with TiffWriter("pyramid-deflate.tif", ome=True) as tiff:
    tiff.write(ramp[0].astype("u1"), subifds=1, compression="zlib")
    tiff.write(ramp[0, ::2, ::2].astype("u1"), subfiletype=1)
with TiffWriter("pyramid-mixed.tif", bigtiff=True, byteorder=">") as tiff:
    tiff.write(ramp[:2].astype("u1"), subifds=2, **grey)
    for step in 2, 4:
        tiff.write(ramp[:2, ::step, ::step].astype("u1"), subfiletype=1, compression="zlib", **grey)
    tiff.write(ramp[0].astype("u1"))
pages = np.zeros((3, 2, 2, 2, 2), "u1")
imwrite("hyperstack-imagej.tif", pages[:, 0], imagej=True, metadata={"axes": "TCYX"})
imwrite("hyperstack-ome.tif", pages[:, 0].swapaxes(0, 1), ome=True, metadata={"axes": "CTYX"}, **grey)
imwrite("hyperstack-shaped.tif", pages, metadata={"axes": "TZCYX"}, **grey)

photo = Image.open("rgb.png")
photo.save("phone.mpo", save_all=True, append_images=[photo])

scaled, blank = fits.ImageHDU(ramp[0] / 4 + 100, name="SCALED"), fits.ImageHDU(ramp[0].astype("i4") + 2**30 + 1, name="GAPS")
scaled.scale("int16", bscale=0.25, bzero=90)
blank.header["BLANK"] = 2**30 + 1001
flags, table = fits.ImageHDU(ramp[0].astype("u1"), name="DQ"), fits.BinTableHDU.from_columns([fits.Column("t", "PJ()", array=[[1], [2, 3]])])
fits.HDUList([fits.PrimaryHDU(), fits.ImageHDU(ramp.astype("u2") + 40000, name="SCI"), flags, scaled, table, blank]).writeto("survey.fits", checksum=True, overwrite=True)
fits.CompImageHDU(ramp[0].astype("i2")).writeto("tiled.fits", overwrite=True)
END
rm -f ./*.aux.xml
