package fits

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"sprestore/internal/codec/frame"
)

// role is what a unit's samples are.
type role uint8

const (
	readings role = iota
	// undecided is for an extension whose name does not tell.
	undecided
	// ancillary samples describe those of another unit: flags, errors, weights or counts.
	ancillary
)

// names matches those that observatories' pipelines give to images. A word such as TIME marks a map only when it is the whole name.
var names = sync.OnceValue(func() (patterns struct{ readings, ancillary *regexp.Regexp }) {
	const (
		flags   = `[A-Z]*(DQ|MASK|MSK|FLAG|FLG)|DQI|BPM|BAD[A-Z]*|QUAL|QUALITY|CTX|CONTEXT|SEG|SEGMAP|SEGMENTATION`
		errors  = `[A-Z]*(ERR|ERROR|VAR|VARIANCE)|UNC|UNCERT[A-Z]*|IVAR[A-Z]*|SIG|SIGMA|STD|STDEV|STDDEV|RMS|RMSE`
		weights = `[A-Z]*(WHT|WGT|WEIGHT)|WT|WMAP|COV|COVERAGE|EXPMAP|EXPTIME|NSAMP|NCOMBINE|NEXP|WAVELENGTH|WCSDVARR|IMARR|PSF` // D2IMARR
		words   = `CON|STAT|NOISE|EXPOSURE|TIME|SAMP|HIT|AREA|WAVE|LAMBDA|APERTURE`
		endings = `(S|BITS|MAP|DATA|IM|IMG|IMAGE|ARR|ARRAY|CUBE|PLANE)?`
	)
	patterns.readings = regexp.MustCompile(`^(SCI|SCIENCE|IMAGE|DATA|FLUX|PRIMARY|)[^A-Z]*$`)
	patterns.ancillary = regexp.MustCompile(`(^|[^A-Z])(` + flags + `|` + errors + `|` + weights + `)` + endings + `($|[^A-Z])|^[^A-Z]*(` + words + `)[^A-Z]*` + endings + `[^A-Z]*$`)
	return patterns
})

// roleByName goes by the unit's name, and by the keys with which ESO and Rubin state its role.
func roleByName(h header) role {
	for _, key := range [...]string{"EXTNAME", "HDUCLAS2", "EXTTYPE"} {
		if text := strings.ToUpper(h.text(key)); text != "" && names().ancillary.MatchString(text) {
			return ancillary
		}
	}
	if text := strings.ToUpper(h.text("EXTNAME")); text == "" || names().readings.MatchString(text) {
		return readings
	}
	return undecided
}

// isMap reports whether nearly every sample repeats the one before it, as flags and counts do and readings do not.
func (f *file) isMap(u *unit) bool {
	const pieces, longest, repeatedShare = 64, 1024, 0.9
	samples := product(u.axes...)
	size, length := u.size/samples, min(samples, longest)
	piece, repeated := make([]byte, length*size), 0
	for i := range int64(pieces) {
		f.ReadAt(piece, u.data+(samples-length)*i/(pieces-1)*size) // a failure shows when the file is copied
		for at := size; at < int64(len(piece)); at += size {
			if bytes.Equal(piece[at-size:at], piece[at:at+size]) {
				repeated++
			}
		}
	}
	return float64(repeated) > repeatedShare*pieces*float64(length-1)
}

// choose picks the images. Beside pictures, an array of one axis is a scale or a list.
func (f *file) choose(asMask bool) error {
	first := slices.IndexFunc(f.units, func(u *unit) bool { return u.role != ancillary && len(u.axes) > 1 })
	for _, u := range f.units[first+1:] {
		// The chips of a camera have names alike, and one of them may be blank.
		if !asMask && u.role == undecided && len(u.axes) > 1 && letters(u.extension) != letters(f.units[first].extension) && f.isMap(u) {
			u.role = ancillary
		}
	}
	for _, wanted := range []func(*unit) bool{
		func(u *unit) bool { return u.role != ancillary && len(u.axes) > 1 },
		func(u *unit) bool { return u.role != ancillary && u.axes != nil },
		func(u *unit) bool { return asMask && u.axes != nil },
	} {
		if f.images = slices.DeleteFunc(slices.Clone(f.units), func(u *unit) bool { return !wanted(u) }); len(f.images) > 0 {
			return nil
		}
	}
	for _, u := range f.units {
		if u.tiled {
			return u.refuseTiles()
		} else if u.axes != nil {
			return frame.Refuse(frame.ErrNoImage, "unsupported FITS: there is no image to restore: by its name, %s holds flags, errors or weights", u.label)
		}
	}
	return frame.Refuse(frame.ErrNoImage, "unsupported FITS: there is no image in it, only tables or headers")
}

func letters(name string) string { return strings.TrimRight(name, "0123456789_-. ") }

// chooseNamed picks the images that a number, a name, or a name and a version select.
func (f *file) chooseNamed(selected string) error {
	extension, version, _ := strings.Cut(strings.ToUpper(selected), ",")
	extension, version = strings.TrimSpace(extension), strings.TrimSpace(version)
	var known []string
	for i, u := range f.units {
		label := cmp.Or(u.extension, strconv.Itoa(i))
		switch {
		case u.axes == nil && !u.tiled:
		case extension != strconv.Itoa(i) && extension != u.extension && (i > 0 || extension != "PRIMARY") || version != "" && version != u.version:
			if len(known) < 16 && !slices.Contains(known, label) {
				known = append(known, label)
			}
		case u.tiled:
			return u.refuseTiles()
		default:
			f.images = append(f.images, u)
		}
	}
	if f.images == nil {
		return frame.Refuse(frame.ErrUnsupported, "has no image extension [%s]; it has %+q", selected, known)
	}
	return nil
}

// copied returns the warning, if one is due, that names the images which are not restored.
func (f *file) copied() []string {
	var labels []string
	for _, u := range f.units {
		if label := strings.TrimPrefix(u.label, "extension "); u.role == ancillary && (len(u.axes) > 1 || u.tiled) && len(labels) < 16 && !slices.Contains(labels, label) {
			labels = append(labels, label)
		}
	}
	if labels == nil {
		return nil
	}
	return []string{fmt.Sprintf("only copied, as flags, errors, weights or counts: %s", strings.Join(labels, ", "))}
}
