package tiff

import (
	"sprestore/internal/codec/jpeg"
	"sprestore/internal/raster"
)

// readJPEG decodes a chunk that is a JPEG, as TIFF Technical Note 2 has it.
func (r *chunkReader) readJPEG(c chunk) error {
	planes, err := jpeg.Chunk{Tables: r.tags.find(tagJPEGTables).data, YCbCr: r.ycbcr, Width: r.chunkWidth, Height: r.chunkHeight}.Decode(r.data)
	if err != nil {
		return err
	}
	if width, height := planes[0].Size(); len(planes) != r.interleaved() || width < c.width || height < c.height {
		return name.Malformed("its JPEG has %dx%d pixels of %d channels", width, height, len(planes))
	}
	for i := 0; i < len(planes) && r.into != nil; i++ {
		from, to := planes[i].(*raster.Grid[uint8]), r.into.planes[c.channel+i].(*raster.Grid[uint8])
		for y := range c.height {
			copy(to.Row(c.y + y)[c.x:], from.Row(y)[:c.width])
		}
	}
	return nil
}

// leaveJPEG turns a page to Deflate, since coding it again would change every sample.
func (p *outPage) leaveJPEG() (warning string) {
	p.compression, p.predictor = deflate, bySample
	p.tags = p.tags.without(tag.describesJPEG)
	return "JPEG compression was replaced by Deflate, which loses nothing more but makes a larger file"
}

func (t tag) describesJPEG() bool {
	return t == tagJPEGTables || t >= tagJPEGProcess && t <= tagReferenceRange
}
