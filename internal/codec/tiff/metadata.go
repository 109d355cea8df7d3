package tiff

import (
	"bytes"
	"math"
	"slices"

	"sprestore/internal/codec/frame"
	"sprestore/internal/raster"
)

// readMetadata fills in what other formats can take over, and names the rest.
func (r *record) readMetadata(f *frame.Frame) {
	d := r.tags
	f.ICC, f.XMP = d.find(tagICC).data, d.find(tagXMP).data
	if o := d.integer(tagOrientation, 0); o <= 8 {
		f.Orientation = o
	}
	f.Resolution = frame.TIFFResolution(d.real(tagXResolution), d.real(tagYResolution), d.integer(tagResolutionUnit, 0))
	f.NoData = r.planeNoData()
	for _, e := range d {
		if what := r.describe(e.tag); what != "" {
			f.NoteNative(what)
		}
	}
}

// describe names a tag that only TIFF can hold, or returns "".
func (r *record) describe(t tag) string {
	switch t {
	case tagSubfileType, tagPageNumber, tagInkSet, tagMinSample, tagMaxSample,
		tagICC, tagXMP, tagOrientation, tagXResolution, tagYResolution, tagResolutionUnit:
		return ""
	case tagDescription:
		return "description"
	case tagEXIF, tagGPS:
		return "EXIF"
	}
	switch {
	case t.structural(), t == tagColourMap && r.hasPalette(), t == tagNoData && r.planeNoData() != nil, t.describesJPEG() && r.compression == jpegCodes:
		return ""
	case t == tagNoData:
		return "the no-data value"
	case t == tagColourMap:
		return "the colour map"
	case t.geographic():
		return "georeferencing"
	}
	return "other TIFF tags"
}

// planeNoData returns the no-data value in the units of the planes, or nil if no sample can have it.
func (r *record) planeNoData() *float64 {
	if r.noData == nil || r.hasPalette() {
		return nil
	}
	kind, maxValue := r.sample.Plane()
	if kind == raster.Float {
		return new(float64((&frame.Exact{Type: r.sample}).Float(*r.noData)))
	}
	v := float64(uint16(*r.noData) ^ r.flip(false))
	if r.widened() {
		v *= float64(255 / maxValue)
	}
	return &v
}

// unroundNoData takes a no-data value such as -3.40282e+38 for the end of float32's range, if
// samples lie there. Many programs print it with too few digits, and GDAL reads it so.
func unroundNoData(f *frame.Frame) {
	const digits = 1e-4
	if f.NoData == nil || !(math.Abs(math.Abs(*f.NoData)/math.MaxFloat32-1) < digits) {
		return
	}
	end := math.Copysign(math.MaxFloat32, *f.NoData)
	for _, p := range f.Image.Planes {
		if g, ok := p.(*raster.Grid[float32]); ok && slices.Contains(g.Pix, float32(end)) {
			f.NoData = &end
		}
	}
}

// convertMetadata returns tags for the metadata of another format.
func convertMetadata(f *frame.Frame) (d directory, warnings []string) {
	if f.ICC != nil {
		d = append(d, entry{tag: tagICC, kind: typeOpaque, data: f.ICC})
	}
	if f.XMP != nil {
		d = append(d, entry{tag: tagXMP, kind: typeByte, data: f.XMP})
	}
	if f.Orientation > 0 {
		d = append(d, newEntry(tagOrientation, typeShort, uint64(f.Orientation)))
	}
	if r := f.Resolution; r.Known() {
		unit, scale := uint64(frame.PerInch), frame.Inch
		if r.Relative {
			unit, scale = frame.NoUnit, 1
		}
		d = append(d, rational(tagXResolution, r.X*scale), rational(tagYResolution, r.Y*scale), newEntry(tagResolutionUnit, typeShort, unit))
	}
	var left frame.Metadata
	if f.EXIF != nil {
		if tags := parseEXIF(f.EXIF); tags != nil {
			d = append(d, tags...)
		} else {
			left.EXIF = f.EXIF
		}
	}
	return tidy(d), f.Dropped(string(name), left)
}

func rational(t tag, v float64) entry {
	denominator := 10000.0
	for denominator > 1 && v*denominator > math.MaxUint32 {
		denominator /= 10
	}
	e := newEntry(t, typeLong, uint64(math.Round(v*denominator)), uint64(denominator))
	e.kind = typeRational
	return e
}

// parseEXIF returns the tags of an EXIF block, which is a TIFF without samples, or nil.
func parseEXIF(block []byte) directory {
	p := pageParser{parser: &parser{Source: frame.Whole(bytes.NewReader(block), int64(len(block)))}, notes: new(frame.Frame)}
	first, err := p.readHeader()
	if err != nil {
		return nil
	}
	d, _, _ := p.readDirectory(first, 0)
	return d.without(func(t tag) bool {
		return t.structural() || t.rangeBound() || t == tagYCbCrPosition || t == tagSubfileType || t == tagDepth || t == tagDNGVersion
	})
}
