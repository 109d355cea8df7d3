package png

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"

	"sprestore/internal/codec/exif"
	"sprestore/internal/codec/frame"
	"sprestore/internal/codec/zlib"
)

// readMetadata fills in what other formats can take over.
func (s *file) readMetadata(f *frame.Frame) error {
	if err := s.checkExpansion(); err != nil {
		return err
	}
	for _, c := range s.chunks {
		switch c.kind {
		case "iCCP":
			var err error
			if f.ICC, err = zlib.Expand(c.stream(), frame.MaxMetadata); err != nil {
				f.Warn("the ICC profile is damaged")
			}
		case "eXIf":
			f.EXIF = exif.Unlabelled(c.data)
		case "pHYs":
			if len(c.data) == 9 {
				x, y := binary.BigEndian.Uint32(c.data), binary.BigEndian.Uint32(c.data[4:])
				f.Resolution = frame.Resolution{X: float64(x), Y: float64(y), Relative: c.data[8] == 0}
			}
		case "tEXt", "zTXt", "iTXt":
			if packet := c.xmp(); packet != nil && f.XMP == nil {
				f.XMP = packet
			} else {
				f.NoteNative("text")
			}
		case "gAMA", "cHRM", "sRGB", "cICP":
			f.NoteNative("colour space")
		case "PLTE", "tRNS", "hIST": // these live on in the samples
		default:
			f.NoteNative("the " + c.kind + " chunk")
		}
	}
	exif.Apply(&f.Metadata)
	return nil
}

const xmpKeyword = "XML:com.adobe.xmp\x00"

// xmp returns the packet in a text chunk that holds XMP, or nil.
func (c chunk) xmp() []byte {
	text, ok := bytes.CutPrefix(c.data, []byte(xmpKeyword))
	switch stream := c.stream(); {
	case !ok:
		return nil
	case stream != nil:
		text, _ = zlib.Expand(stream, frame.MaxMetadata)
	case c.kind == "iTXt":
		text = international(text)
	}
	if len(text) == 0 {
		return nil
	}
	return text
}

// international returns the text that follows an iTXt chunk's keyword, as it is stored, or nil.
func international(rest []byte) []byte {
	// A flag, the method, a language and a translated keyword come first.
	if fields := bytes.SplitN(rest[min(2, len(rest)):], []byte{0}, 3); len(fields) == 3 {
		return fields[2]
	}
	return nil
}

// stream returns the compressed part of a profile or a text, or nil.
func (c chunk) stream() []byte {
	_, rest, _ := bytes.Cut(c.data, []byte{0}) // after the keyword
	switch {
	case (c.kind == "iCCP" || c.kind == "zTXt") && len(rest) > 0:
		return rest[1:]
	case c.kind == "iTXt" && len(rest) > 1 && rest[0] == 1:
		return international(rest)
	}
	return nil
}

// checkExpansion refuses a bomb among the chunks, even in a text that would only be passed on.
func (s *file) checkExpansion() error {
	var r zlib.Reader
	left := int64(frame.MaxMetadata)
	for _, c := range s.chunks {
		if stream := c.stream(); stream != nil {
			r.Reset(stream)
			n, err := r.Finish(left)
			if left -= n; err == zlib.ErrExcess {
				return frame.Refuse(frame.ErrTooLarge, "the PNG's %s chunk expands past %d MB (a decompression bomb)", c.kind, frame.MaxMetadata>>20)
			}
		}
	}
	return nil
}

// chunksFor returns the file's chunks as they apply to an image stored as h.
func (s *file) chunksFor(h header) (chunks []chunk, warnings []string) {
	widened := h.colour != s.colour || h.depth != s.depth
	var dropped []string
	for _, c := range s.chunks {
		switch c.kind {
		case "PLTE", "tRNS", "hIST", "sBIT":
			if widened {
				continue
			}
		case "bKGD":
			if widened {
				if c.data = s.background(c.data, h); c.data == nil {
					continue
				}
			}
		case "iDOT": // Apple's offsets into the old image data
			continue
		case "gAMA", "cHRM", "sRGB", "iCCP", "cICP", "mDCV", "cLLI", "sPLT", "tIME", "pCAL", "sCAL", "sTER":
		default:
			if !c.safeToCopy() {
				dropped = append(dropped, c.kind)
				continue
			}
		}
		chunks = append(chunks, c)
	}
	if dropped != nil {
		warnings = []string{fmt.Sprintf("chunks that depend on the old image data were dropped: %v", dropped[:min(len(dropped), 8)])}
	}
	return chunks, warnings
}

// convertMetadata returns chunks for the metadata of another format, for an image stored as h.
func convertMetadata(f *frame.Frame, h header) (chunks []chunk, warnings []string) {
	add := func(kind string, data []byte) { chunks = append(chunks, chunk{kind: kind, data: data}) }
	left := frame.Metadata{NoData: f.NoData}
	if profileSuits(f.ICC, h) {
		add("iCCP", append([]byte("ICC profile\x00\x00"), new(zlib.Compressor).Stream(f.ICC)...))
	} else {
		left.ICC = f.ICC
	}
	if r := f.Resolution; r.Known() {
		unit := byte(1)
		if r.Relative {
			// Only the ratio counts, and it must survive the rounding.
			for unit = 0; (r.X != math.Round(r.X) || r.Y != math.Round(r.Y)) && max(r.X, r.Y) < 1e6; {
				r.X, r.Y = 10*r.X, 10*r.Y
			}
		}
		data := binary.BigEndian.AppendUint32(nil, uint32(max(1, math.Round(r.X))))
		add("pHYs", append(binary.BigEndian.AppendUint32(data, uint32(max(1, math.Round(r.Y)))), unit))
	}
	if f.EXIF != nil {
		add("eXIf", f.EXIF)
	} else if f.Orientation > 1 {
		add("eXIf", exif.WithOrientation(f.Orientation))
	}
	if f.XMP != nil {
		add("iTXt", append([]byte(xmpKeyword+"\x00\x00\x00\x00"), f.XMP...))
	}
	return chunks, f.Dropped(string(name), left)
}

// profileSuits reports whether an ICC profile is for the image's colour space, as PNG demands.
func profileSuits(profile []byte, h header) bool {
	space := "GRAY"
	if h.colour&usesColour != 0 {
		space = "RGB "
	}
	return len(profile) >= 20 && string(profile[16:20]) == space
}
