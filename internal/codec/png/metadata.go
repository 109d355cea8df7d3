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

// readMetadata fills in what other formats can take over. Compressed text is never expanded.
func (s *file) readMetadata(f *frame.Frame) (err error) {
	for _, c := range s.chunks {
		switch c.kind {
		case "iCCP":
			if f.ICC == nil {
				f.ICC, err = readProfile(c.data)
			}
			if err == zlib.ErrExcess {
				return frame.Refuse(frame.ErrTooLarge, "the PNG's ICC profile expands past %d MB (a decompression bomb)", frame.MaxMetadata>>20)
			} else if err != nil {
				f.Warn("the ICC profile is damaged")
				return nil
			}
		case "eXIf":
			f.EXIF, f.Orientation = c.data, exif.Orientation(c.data)
		case "pHYs":
			if len(c.data) == 9 {
				x, y := binary.BigEndian.Uint32(c.data), binary.BigEndian.Uint32(c.data[4:])
				f.Resolution = frame.Resolution{X: float64(x), Y: float64(y), Relative: c.data[8] == 0}
			}
		case "tEXt", "zTXt", "iTXt":
			f.NoteNative("text")
		case "gAMA", "cHRM", "sRGB", "cICP":
			f.NoteNative("colour space")
		case "PLTE", "tRNS", "hIST": // these live on in the samples
		default:
			f.NoteNative("the " + c.kind + " chunk")
		}
	}
	return nil
}

func readProfile(data []byte) ([]byte, error) {
	_, stream, _ := bytes.Cut(data, []byte{0, 0}) // after the name and the compression method
	return zlib.Expand(stream, frame.MaxMetadata)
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
	var left frame.Metadata
	if profileSuits(f.ICC, h) {
		add("iCCP", append([]byte("ICC profile\x00\x00"), new(zlib.Compressor).Stream(f.ICC)...))
	} else {
		left.ICC = f.ICC
	}
	if r := f.Resolution; r.Known() {
		unit := byte(1)
		if r.Relative {
			unit = 0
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
		add("iTXt", append([]byte("XML:com.adobe.xmp\x00\x00\x00\x00\x00"), f.XMP...))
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
