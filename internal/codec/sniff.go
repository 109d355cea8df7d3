package codec

import (
	"bytes"
	"io"

	"sprestore/internal/codec/bmp"
	"sprestore/internal/codec/frame"
	"sprestore/internal/codec/jpeg"
	"sprestore/internal/codec/pnm"
	"sprestore/internal/codec/tiff"
	"sprestore/internal/codec/webp"
)

// sniff recognises a format without consuming anything.
func sniff(in *frame.Input) (Format, error) {
	if _, err := in.Peek(1); err == io.EOF {
		return 0, frame.Refuse(ErrMalformed, "the input is empty")
	} else if err != nil {
		return 0, err
	}
	if pnm.Matches(in) {
		return PNM, nil
	}
	head, _ := in.Peek(16)
	switch {
	case at(head, 1, "PNG"):
		return PNG, nil
	case tiff.Matches(head):
		return TIFF, nil
	case at(head, 0, jpeg.Magic):
		return JPEG, nil
	case at(head, 0, bmp.Magic) && at(head, 15, "\x00"):
		return BMP, nil
	case at(head, 0, webp.Magic) && at(head, 8, "WEBP"):
		return WebP, nil
	}
	const known = "PNG, Netpbm, TIFF, JPEG, BMP and WebP are read"
	head, _ = in.Peek(in.Buffered())
	for _, other := range otherFormats {
		if at(head, other.offset, other.magic) {
			return 0, frame.Refuse(ErrUnsupported, "unsupported format: %s; %s", other.name, known)
		}
	}
	return 0, frame.Refuse(ErrUnsupported, "unknown format: not an image, or its start is damaged; %s", known)
}

func at(head []byte, offset int, magic string) bool {
	return len(head) >= offset && bytes.HasPrefix(head[offset:], []byte(magic))
}

// otherFormats are files that people may hand over, recognised only to be refused by name.
var otherFormats = [...]struct {
	offset      int
	magic, name string
}{
	{0, "GIF8", "GIF"},
	{0, "%PDF", "PDF"},
	{0, "8BPS", "Photoshop PSD"},
	{0, "SIMPLE  =", "FITS"},
	{128, "DICM", "DICOM"},
	{0, "v/1\x01", "OpenEXR"},
	{0, "Pf\n", "PFM"},
	{0, "PF\n", "PFM"},
	{4, "ftypavi", "AVIF"},
	{4, "ftyphei", "HEIC"},
	{4, "ftypmif1", "HEIF"},
	{4, "ftyp", "MP4 or QuickTime video"},
	{4, "jP  ", "JPEG 2000"},
	{0, "\xff\x4f\xff\x51", "JPEG 2000"},
	{4, "JXL ", "JPEG XL"},
	{0, "\xff\x0a", "JPEG XL"},
	{0, "\x89HDF", "HDF5"},
	{0, "\x93NUMPY", "a NumPy array"},
	{0, "\x1f\x8b", "a gzip archive (unpack it first)"},
	{0, "PK\x03\x04", "a zip archive (unpack it first)"},
	{0, "<svg", "SVG"},
	{0, "<?xml", "XML or SVG"},
	{0, "version https://git-lfs", "a Git LFS pointer (run git lfs pull)"},
	{0, "\xff\xfe", "UTF-16 text (the > of Windows PowerShell makes it of any output)"},
}
