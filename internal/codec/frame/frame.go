// Package frame holds what the formats share: an image with its metadata, the input that they read,
// their errors and limits, and the moves between a file's rows and planes.
package frame

import (
	"fmt"
	"slices"
	"strings"

	"sprestore/internal/raster"
)

// Frame is one picture, page or video frame, with what its file said about it.
// A Frame with only Image set can be written.
type Frame struct {
	Image *raster.Image
	// Warnings are the faults that reading got past.
	Warnings []string
	// More is true when another page is known to follow. A pipe may bring one unannounced.
	More bool
	// Preview is true for a reduced copy of another page: a thumbnail or an overview.
	Preview bool
	// Series numbers the run of pages in which this one has its neighbours in time or depth: a
	// channel of a hyperstack, or a cube of a FITS file. Series may interleave. It is 0 throughout
	// a plain stack or stream, and NoSeries for a preview.
	Series int
	// EndsSeries is true when no later page is in this Series. It may be false for the input's last.
	EndsSeries bool
	// Irreplaceable, unless empty, names what the input holds and a file written from it will not,
	// so that the one must not replace the other. Warnings says so too.
	Irreplaceable string
	// IfRenamed, unless empty, is the warning to give if the output has the input's format but
	// not its base name.
	IfRenamed string
	// SetFiles name the files in the input's folder that describe the set which it is part of. They hold
	// for an output of the input's format and base name.
	SetFiles []string

	// Part is set when the page is one plane of a picture whose others are pages too.
	Part Part
	// Measured says that the format is one for instruments' data.
	Measured bool
	// Mosaic is the file's name for the pattern of its colour filters, such as RGGB, or empty.
	Mosaic string

	// Alpha says what the first of Image.Extra is.
	Alpha Alpha
	// CMYK is true when the four planes are inks.
	CMYK bool
	// Palette is set when the file held indices, which Image holds expanded.
	Palette *Palette
	// Indexed is true once UseIndices has made Image hold the indices instead.
	Indexed bool
	// PackedBits is 2 or 4 when the file held grey of that depth, which Image holds as 0..255.
	PackedBits int
	// Exact is set when Image holds, as float32, samples of a type that no plane has.
	Exact *Exact

	Metadata
	// Native is the reading format's own record of the file, for its writer alone.
	Native any
	// NativeOnly names the metadata in Native, or left unread, that no other format takes over.
	NativeOnly []string
}

// Part places a page in a picture: as a colour of an RGB FITS image, or a plane of a video frame.
type Part struct {
	// Index counts from 0, and Of is 0 for a page that is a whole picture.
	Index, Of int
	// Video is the header of the Y4M stream that the page is from, or nil.
	Video *Video
}

// Video is what a Y4M header says.
type Video struct {
	// Tags are all of its fields, as written.
	Tags          []string
	Width, Height int
	// Across and Down are how many pixels a chroma sample covers.
	Across, Down int
}

// Name returns the name of a video's plane, and is empty for any other page.
func (p Part) Name() string {
	if p.Video == nil {
		return ""
	}
	return [...]string{"Y", "U", "V", "A"}[p.Index]
}

// Step returns how many of the picture's pixels a sample covers each way.
func (p Part) Step() (across, down int) {
	if name := p.Name(); name == "U" || name == "V" {
		return p.Video.Across, p.Video.Down
	}
	return 1, 1
}

// NoSeries is the Series of a page that has no neighbours.
const NoSeries = -1

// Alpha is the meaning of an extra channel.
type Alpha uint8

const (
	Straight      Alpha = iota // opacity, with the colour stored as it is
	Premultiplied              // opacity, with the colour multiplied by it
	NotAlpha                   // anything else
)

// Metadata is what can move from one format to another. A zero field is absent.
type Metadata struct {
	ICC, XMP []byte
	// EXIF is a TIFF structure, as JPEG, WebP and PNG embed it.
	EXIF []byte
	// Orientation is 1 to 8, as in TIFF and EXIF.
	Orientation int
	Resolution  Resolution
	// NoData is the value that marks a sample as outside the scene, in the planes' units. It may be NaN.
	NoData *float64
}

// Resolution is in pixels per metre. When Relative, only the ratio of X to Y has a meaning.
type Resolution struct {
	X, Y     float64
	Relative bool
}

// Known reports whether the resolution says more than that pixels are square.
func (r Resolution) Known() bool {
	const most = 1<<31 - 1
	return r.X > 0 && r.Y > 0 && r.X <= most && r.Y <= most && !(r.Relative && r.X == r.Y)
}

// Inch is an inch in metres.
const Inch = 0.0254

// Values of TIFF's and EXIF's ResolutionUnit.
const (
	NoUnit = 1 + iota
	PerInch
	PerCentimetre
)

// TIFFResolution returns the resolution that TIFF's or EXIF's tags give. An absent unit is 0.
func TIFFResolution(x, y float64, unit int) Resolution {
	switch unit {
	case 0, PerInch:
		return Resolution{X: x / Inch, Y: y / Inch}
	case PerCentimetre:
		return Resolution{X: x * 100, Y: y * 100}
	}
	return Resolution{X: x, Y: y, Relative: true}
}

// Warn adds a warning, unless it is there already.
func (f *Frame) Warn(format string, args ...any) {
	f.Warnings = appendNew(f.Warnings, fmt.Sprintf(format, args...))
}

// NoteNative adds a name to NativeOnly, unless it is there already.
func (f *Frame) NoteNative(name string) { f.NativeOnly = appendNew(f.NativeOnly, name) }

// appendNew also keeps the list short, whatever a file holds.
func appendNew(list []string, s string) []string {
	const most = 16
	if len(list) == most || slices.Contains(list, s) {
		return list
	}
	return append(list, s)
}

// Dropped returns the warning, if one is due, for a conversion to the named format that leaves
// behind NativeOnly and the given part of the metadata.
func (f *Frame) Dropped(format string, left Metadata) []string {
	var names []string
	for _, item := range []struct {
		name    string
		present bool
	}{
		{"ICC profile", left.ICC != nil},
		{"EXIF", left.EXIF != nil},
		{"XMP", left.XMP != nil},
		{"orientation", left.Orientation > 1},
		{"resolution", left.Resolution.Known()},
		{"the no-data value", left.NoData != nil},
	} {
		if item.present {
			names = append(names, item.name)
		}
	}
	if names = append(names, f.NativeOnly...); len(names) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("metadata dropped in the conversion to %s: %s", format, strings.Join(names, ", "))}
}

// Channels returns the image's planes and then its extra planes, in a new slice.
func Channels(m *raster.Image) []raster.Plane {
	return append(append([]raster.Plane(nil), m.Planes...), m.Extra...)
}

// NewImage returns an image of zeros with the given numbers of planes and extra planes.
func NewImage(width, height, planes, extra int, kind raster.Kind, maxValue int) *raster.Image {
	m := raster.New(width, height, planes, kind, maxValue)
	for range extra {
		m.Extra = append(m.Extra, m.NewPlane())
	}
	return m
}
