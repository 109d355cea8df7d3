package jpeg

import (
	"image"
	"slices"

	"sprestore/internal/tile"
)

// In a scan of one component, a restart interval counts blocks. image/jpeg counts groups of as many
// blocks as that component has in an interleaved scan, and so loses its place in progressive files
// with subsampled chroma. It is right about grey files, so each component is handed to it as one.

// component is a channel, with the blocks across and down that it has in a minimum coded unit (MCU).
type component struct {
	id, quantizer byte
	across, down  int
}

// members returns the indices of a scan's components, or nil if its header is faulty.
func (r *segmentReader) members(scan []byte) (indices []int) {
	if len(scan) == 0 || len(scan) != 4+2*int(scan[0]) {
		return nil
	}
	for i := range int(scan[0]) {
		indices = append(indices, slices.IndexFunc(r.components, func(c component) bool { return c.id == scan[1+2*i] }))
	}
	if slices.Contains(indices, -1) {
		return nil
	}
	return indices
}

// miscounted reports whether the library would lose its place.
func (r *segmentReader) miscounted(segments []segment) bool {
	interval := 0
	for _, s := range segments {
		if s.marker == restartInterval {
			interval = number(s.body)
		} else if s.marker == scanStart && interval > 0 && len(r.components) > 1 {
			if m := r.members(s.body); len(m) == 1 && r.components[m[0]].across*r.components[m[0]].down > 1 {
				return true
			}
		}
	}
	return false
}

func number(body []byte) (n int) {
	for _, b := range body[:min(2, len(body))] {
		n = n<<8 | int(b)
	}
	return n
}

func (r *segmentReader) decodeApart(segments []segment) (image.Image, error) {
	// Given no samples to speak of, the library still checks the header and chooses the colour model.
	var outline []segment
	for _, s := range segments {
		if s.marker <= progressive {
			s = segment{marker: progressive, body: slices.Concat(s.body[:1], []byte{0, 1, 0, 1}, s.body[5:])}
		}
		if s.marker != scanStart {
			outline = append(outline, s)
		}
	}
	m, err := decodeSegments(append(outline, dcScan(r.components[0].id, 0, 0, make([]int32, 1))...))
	if err != nil {
		return nil, err
	}
	model, ok := m.(*image.YCbCr)
	if !ok {
		return nil, name.Unsupported("restart markers in subsampled RGB or CMYK of several scans; rewrite it with jpegtran")
	}
	var planes [3]*image.Gray
	for c := range planes {
		alone, err := r.isolate(segments, c)
		if err == nil {
			m, err = decodeSegments(alone)
		}
		if err != nil {
			return nil, err
		}
		planes[c] = m.(*image.Gray)
	}
	return &image.YCbCr{Y: planes[0].Pix, Cb: planes[1].Pix, Cr: planes[2].Pix, YStride: planes[0].Stride, CStride: planes[1].Stride,
		SubsampleRatio: model.SubsampleRatio, Rect: planes[0].Rect}, nil
}

// size returns the size of a component, of which the first is the finest.
func (r *segmentReader) size(c int) (width, height int) {
	finest, own := r.components[0], r.components[c]
	return tile.Count(r.width*own.across, finest.across), tile.Count(r.height*own.down, finest.down)
}

// isolate returns the segments of a grey JPEG that holds one component.
func (r *segmentReader) isolate(segments []segment, c int) (alone []segment, err error) {
	own, state := r.components[c], dcDecoder{segmentReader: r}
	for _, s := range segments {
		switch members := r.members(s.body); {
		case s.marker <= progressive:
			width, height := r.size(c)
			s.body = []byte{8, byte(height >> 8), byte(height), byte(width >> 8), byte(width), 1, own.id, 0x11, own.quantizer}
		case s.marker == huffman:
			state.addTables(s.body)
		case s.marker == restartInterval:
			state.interval = number(s.body)
		case s.marker != scanStart:
		case members == nil:
			return nil, name.Malformed("a scan's header is faulty")
		case !slices.Contains(members, c):
			continue
		case len(members) > 1:
			recoded, err := state.separate(s, c)
			if err != nil {
				return nil, err
			}
			alone = append(alone, recoded...)
			continue
		}
		alone = append(alone, s)
	}
	return alone, nil
}
