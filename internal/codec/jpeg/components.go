package jpeg

import (
	"image"
	"slices"

	"sprestore/internal/codec/frame"
	"sprestore/internal/codec/picture"
	"sprestore/internal/tile"
)

// image/jpeg knows only the usual kinds of subsampling, and interpolates nothing. It also miscounts
// the restart interval in a scan of one component that has several blocks in a minimum coded unit
// (MCU). It is right about grey files, so such an image is handed to it as one for each component.

// component is a channel, with the blocks across and down that it has in an MCU.
type component struct {
	id, quantizer byte
	blocks        image.Point
}

var oneBlock = image.Pt(1, 1)

// members returns the indices of a scan's components, or nil if its header is faulty.
func (r *segmentReader) members(scan []byte) (indices []int) {
	if len(scan) == 0 || len(scan) != 4+2*int(scan[0]) {
		return nil
	}
	for i := range int(scan[0]) {
		c := slices.IndexFunc(r.components, func(c component) bool { return c.id == scan[1+2*i] })
		if c < 0 || slices.Contains(indices, c) {
			return nil
		}
		indices = append(indices, c)
	}
	return indices
}

// suitsLibrary reports whether image/jpeg can be given the image whole.
func (r *segmentReader) suitsLibrary(segments []segment, colour picture.Colour) bool {
	c := r.components
	switch {
	case len(c) == 2, colour != picture.Direct && r.namedRGB(): // it would believe the names
		return false
	case len(c) < 2 || r.unit == oneBlock:
		return true
	case len(c) > 3 || c[0].blocks != r.unit || c[1].blocks != c[2].blocks || r.unit.X == 3 || r.unit.Y > 2:
		return false
	case colour == picture.Direct && c[1].blocks != r.unit:
		return false
	}
	interval := 0
	for _, s := range segments {
		if s.marker == restartInterval {
			interval = number(s.body)
		} else if m := r.members(s.body); s.marker == scanStart && interval > 0 && len(m) == 1 && c[m[0]].blocks != oneBlock {
			return false
		}
	}
	return true
}

// decodeApart sets the frame's image as the library would have.
func (r *segmentReader) decodeApart(segments []segment, colour picture.Colour) error {
	files, err := r.separate(segments)
	if err != nil {
		return err
	}
	var components []picture.Component
	for c, file := range files {
		m, err := decodeSegments(file)
		if err != nil {
			return err
		}
		grey := m.(*image.Gray)
		components = append(components, picture.Component{Pix: grey.Pix, Stride: grey.Stride, Step: r.step(c)})
	}
	f := r.frame
	f.Image, f.CMYK = picture.Join(image.Pt(r.width, r.height), components, colour), len(components) == 4
	for c, p := range f.Image.Planes {
		if f.CMYK && (c == 3 || colour == picture.Direct) { // Adobe inverts the inks that it stores as they are
			frame.Flip(p, 255)
		}
	}
	return nil
}

// step returns how many pixels share a sample of a component, across and down.
func (r *segmentReader) step(c int) image.Point {
	return image.Pt(r.unit.X/r.components[c].blocks.X, r.unit.Y/r.components[c].blocks.Y)
}

// size returns a component's size in samples.
func (r *segmentReader) size(c int) (width, height int) {
	return tile.Count(r.width, r.step(c).X), tile.Count(r.height, r.step(c).Y)
}

// separate returns, for each component, the segments of a grey JPEG that holds it alone.
func (r *segmentReader) separate(segments []segment) ([][]segment, error) {
	files, state := make([][]segment, len(r.components)), recoder{segmentReader: r}
	for _, s := range segments {
		switch s.marker {
		case huffman:
			state.addTables(s.body)
		case restartInterval:
			state.interval = number(s.body)
		case scanStart:
			if err := state.deal(s, files); err != nil {
				return nil, err
			}
			continue
		}
		for c, own := range r.components {
			if s.marker <= progressive {
				width, height := r.size(c)
				s.body = []byte{8, byte(height >> 8), byte(height), byte(width >> 8), byte(width), 1, own.id, 0x11, own.quantizer}
			}
			files[c] = append(files[c], s)
		}
	}
	return files, nil
}
