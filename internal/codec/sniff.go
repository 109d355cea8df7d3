package codec

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"

	"sprestore/internal/codec/bmp"
	"sprestore/internal/codec/fits"
	"sprestore/internal/codec/frame"
	"sprestore/internal/codec/jpeg"
	"sprestore/internal/codec/png"
	"sprestore/internal/codec/pnm"
	"sprestore/internal/codec/tiff"
	"sprestore/internal/codec/webp"
	"sprestore/internal/codec/y4m"
)

const (
	// headBytes is enough to recognise a format that is read, and farBytes any other.
	headBytes = 18
	farBytes  = 4 << 10
)

// sniff recognises a format without consuming any of the image.
func sniff(in *frame.Input) (Format, error) {
	if _, err := in.Peek(1); err == io.EOF {
		return 0, frame.Refuse(frame.ErrMalformed, "the input is empty")
	} else if err != nil {
		return 0, err
	}
	if pnm.Matches(in) {
		return PNM, nil
	}
	skipPartHeader(in)
	head, _ := in.Peek(headBytes)
	if format := recognise(head); format != 0 {
		return format, nil
	}
	head, _ = in.Peek(farBytes)
	if gzipHolds(head, fits.Magic) {
		return FITSGzip, nil
	}
	const known = "PNG, Netpbm, TIFF, FITS, Y4M, JPEG, BMP and WebP are read"
	switch other := identify(head); {
	case len(head) >= 12 && string(head[8:12]) == ".FIT":
		return 0, frame.Refuse(frame.ErrNoImage, "not FITS, but a fitness tracker's log, which has the same extension")
	case other.name == "":
		return 0, frame.Refuse(frame.ErrUnsupported, "unknown format: not an image, or its start is damaged; %s", known)
	case other.advice == "":
		return 0, frame.Refuse(frame.ErrUnsupported, "unsupported format: %s; %s", other.name, known)
	default:
		return 0, frame.Refuse(frame.ErrUnsupported, "unsupported format: %s; %s", other.name, other.advice)
	}
}

// skipPartHeader passes the boundary and headers with which a web camera's multipart stream opens.
func skipPartHeader(in *frame.Input) {
	if !in.HasPrefix("--") && !in.HasPrefix("\r\n--") {
		return
	}
	for n := 1; n < farBytes; n++ {
		if head, err := in.Peek(n); err != nil {
			return
		} else if bytes.HasSuffix(head, []byte("\r\n\r\n")) {
			if head, _ = in.Peek(n + headBytes); recognise(head[n:]).single() {
				in.Discard(n)
			}
			return
		}
	}
}

// recognise returns the binary format that head starts, or 0.
func recognise(head []byte) Format {
	switch {
	case at(head, 1, "PNG"):
		return PNG
	case tiff.Matches(head) && !at(head, 0, canonRaw):
		return TIFF
	case at(head, 0, jpeg.Magic):
		return JPEG
	case at(head, 0, bmp.Magic) && at(head, 15, "\x00"):
		return BMP
	case at(head, 0, webp.Magic) && at(head, 8, "WEBP"):
		return WebP
	case at(head, 0, fits.Magic):
		return FITS
	case at(head, 0, y4m.Magic):
		return Y4M
	}
	return 0
}

// certain reports whether a signature is too long to have turned up by chance among other bytes.
func certain(f Format, head []byte) bool {
	switch f {
	case PNG:
		return at(head, 0, png.Signature)
	case JPEG: // the first segment is short, or names itself
		return at(head, 4, "\x00") && head[3] >= 0xc0 || at(head, 6, "Exif") || at(head, 6, "http") || at(head, 6, "ICC_") || at(head, 3, "\xc4\x01\xa2")
	case BMP:
		return len(head) >= 18 && slices.Contains([]uint32{12, 40, 52, 56, 108, 124}, binary.LittleEndian.Uint32(head[14:]))
	}
	return true
}

// nameOf names the file that head starts, if it is one that could be taken for a frame.
func nameOf(head []byte) string {
	switch other := identify(head); {
	case len(head) > 2 && head[0] == 'P' && head[1] >= '1' && head[1] <= '7' && head[2] <= ' ':
		return "Netpbm"
	case tiff.Matches(head):
		return "TIFF"
	case at(head, 0, fits.Magic):
		return "FITS"
	case at(head, 0, y4m.Magic):
		return "Y4M"
	case other.advice == fromVideo || other.advice == fromGatan || len(other.magic) < 4: // a phone's motion photo, or chance
		return ""
	default:
		return other.name
	}
}

func at(head []byte, offset int, magic string) bool {
	return len(head) >= offset+len(magic) && string(head[offset:][:len(magic)]) == magic
}
