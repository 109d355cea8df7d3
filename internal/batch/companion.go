package batch

import (
	"fmt"
	"io"

	"sprestore/internal/codec"
	"sprestore/internal/raster"
)

// Companion is a mask or a clean original that is read beside an image, page for page. A companion
// of one page serves every page. Thumbnails and overviews do not count as pages. A nil Companion
// gives nil images.
type Companion struct {
	source *Source
	last   *codec.Frame
	pages  int
	// isMask and bits are as in Lookup.
	isMask bool
	bits   uint64
}

// OpenCompanion opens the file at path, which NewLookup reads.
func OpenCompanion(path string, maxPixels int64) (*Companion, error) {
	l := NewLookup(path)
	return l.openAt(l.Path, maxPixels)
}

// For returns the image that goes with frame, which is the next page of the main image.
func (c *Companion) For(frame *codec.Frame) (*raster.Image, error) {
	if c == nil || frame.Preview {
		return nil, nil
	}
	// A mask of whole frames serves every plane of a video's frame.
	var err error
	wholeFrames := c.isMask && frame.Part.Video != nil && frame.Part.Index > 0 && c.last.Part.Of != frame.Part.Of
	if !wholeFrames {
		err = c.next()
	}
	switch {
	case err == io.EOF && c.pages == 1:
	case err == io.EOF:
		return nil, c.named(fmt.Errorf("has %d pages, but the image has more", c.pages))
	case err != nil:
		return nil, err
	}
	img := c.last.Image
	if wholeFrames {
		img = subsampled(img, frame.Part)
	}
	if want := frame.Image; img.Width != want.Width || img.Height != want.Height {
		return nil, c.source.Named(fmt.Errorf("is %dx%d, but the image is %dx%d", img.Width, img.Height, want.Width, want.Height))
	}
	return img, nil
}

// Original is For for a clean original: it gives a palette's indices if frame holds those.
func (c *Companion) Original(frame *codec.Frame) (*raster.Image, error) {
	img, err := c.For(frame)
	if img != nil && frame.Indexed {
		indexed := *c.last // other inputs may share c.last
		indexed.UseIndices()
		img = indexed.Image
	}
	return img, err
}

// Finish refuses a companion that has pages left once the image has had its last.
func (c *Companion) Finish() error {
	if c == nil {
		return nil
	}
	err := c.next()
	switch err {
	case io.EOF:
		return nil
	case nil:
		return c.named(fmt.Errorf("has more pages than the image, which has %d", c.pages-1))
	}
	return err
}

// next reads a page into c.last.
func (c *Companion) next() error {
	for {
		frame, err := c.source.Next()
		if err != nil {
			return err
		}
		if !frame.Preview {
			if c.last = frame; c.bits != 0 {
				c.last = &codec.Frame{Image: frame.WithBits(c.bits), Part: frame.Part}
			}
			c.pages++
			return nil
		}
	}
}

func (c *Companion) named(err error) error { return Named(InputName(c.source.path), err) }

// Close releases the file.
func (c *Companion) Close() {
	if c != nil {
		c.source.Close()
	}
}
