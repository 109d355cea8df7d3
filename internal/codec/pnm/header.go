// Package pnm reads and writes the Netpbm formats P1 to P7, as single images or streams.
package pnm

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"sprestore/internal/codec/frame"
)

const (
	name frame.Name = "Netpbm"
	// maxHeader bounds a header's text, so that an endless comment is refused.
	maxHeader = 1 << 20
)

// The digit after the P.
const (
	plainBits = '1' + iota
	plainGrey
	plainRGB
	rawBits
	rawGrey
	rawRGB
	arbitrary
)

// header is also a frame's native record.
type header struct {
	kind                         byte
	width, height, depth, maxval int64
	tupleType                    string
	comments                     []string
}

func (h *header) plain() bool  { return h.kind <= plainRGB }
func (h *header) bitmap() bool { return h.kind == plainBits || h.kind == rawBits }

// alpha reports whether the last channel is opacity. Writers that leave out the tuple type
// mean it by a depth of 2 or 4.
func (h *header) alpha() bool {
	if h.tupleType == "" {
		return h.depth == 2 || h.depth == 4
	}
	return h.depth > 1 && strings.HasSuffix(h.tupleType, "_ALPHA")
}

func (h *header) packing() frame.Packing {
	switch {
	case h.bitmap():
		return frame.Packing{Bits: 1}
	case h.maxval > 255:
		return frame.Packing{Bits: 16}
	}
	return frame.Packing{Bits: 8}
}

func (h *header) rowBytes() int { return h.packing().Bytes(int(h.width * h.depth)) }

func (h *header) append(b []byte) []byte {
	b = append(b, 'P', h.kind, '\n')
	for _, comment := range h.comments {
		b = fmt.Appendf(b, "#%s\n", comment)
	}
	switch {
	case h.bitmap():
		return fmt.Appendf(b, "%d %d\n", h.width, h.height)
	case h.kind != arbitrary:
		return fmt.Appendf(b, "%d %d\n%d\n", h.width, h.height, h.maxval)
	}
	b = fmt.Appendf(b, "WIDTH %d\nHEIGHT %d\nDEPTH %d\nMAXVAL %d\n", h.width, h.height, h.depth, h.maxval)
	if h.tupleType != "" {
		b = fmt.Appendf(b, "TUPLTYPE %s\n", h.tupleType)
	}
	return append(b, "ENDHDR\n"...)
}

// headerScanner reads a header, and not a byte more.
type headerScanner struct {
	header
	in     *frame.Input
	length int
	last   byte
	// bareCR is true once a line has ended in a carriage return alone.
	bareCR bool
}

func readHeader(in *frame.Input, limit frame.Limit) (*header, error) {
	var magic [2]byte
	if _, err := io.ReadFull(in, magic[:]); err != nil {
		return nil, name.Reading("the header", err)
	}
	s := &headerScanner{in: in, header: header{kind: magic[1]}}
	scan := s.classic
	if s.kind == arbitrary {
		scan = s.keywords
	}
	if err := scan(); err != nil {
		return nil, name.Reading("the header", err)
	}
	if s.maxval < 1 || s.maxval > 65535 {
		return nil, name.Malformed("the maxval is %d, not 1 to 65535", s.maxval)
	}
	if err := limit.Check(name, s.width, s.height, s.depth); err != nil {
		return nil, err
	}
	s.finishCRLF()
	return &s.header, nil
}

// finishCRLF skips the second half of a CRLF after the header. By the letter of the format that
// byte is the first sample, so it is left where the line ends or the file's length say so.
func (s *headerScanner) finishCRLF() {
	if s.last != '\r' || s.bareCR {
		return
	}
	if left, known := s.in.Left(); known && left == int64(s.rowBytes())*s.height {
		return
	}
	if s.in.HasPrefix("\n") {
		s.in.Discard(1)
	}
}

// classic reads the numbers of P1 to P6.
func (s *headerScanner) classic() (err error) {
	s.depth, s.maxval = 1, 1
	if s.kind == plainRGB || s.kind == rawRGB {
		s.depth = 3
	}
	if s.width, err = s.number("width"); err != nil {
		return err
	}
	if s.height, err = s.number("height"); err != nil || s.bitmap() {
		return err
	}
	s.maxval, err = s.number("maxval")
	return err
}

// keywords reads the lines of P7.
func (s *headerScanner) keywords() error {
	fields := map[string]*int64{"WIDTH": &s.width, "HEIGHT": &s.height, "DEPTH": &s.depth, "MAXVAL": &s.maxval}
	for {
		word, err := s.word()
		switch {
		case err != nil:
		case word == "ENDHDR":
			_, err = s.restOfLine()
			return err
		case word == "TUPLTYPE":
			word, err = s.restOfLine()
			s.tupleType = strings.TrimSpace(s.tupleType + " " + strings.TrimSpace(word))
		case fields[word] != nil:
			*fields[word], err = s.number(strings.ToLower(word))
		case word == "332":
			err = name.Unsupported("an XV thumbnail")
		default:
			err = name.Malformed("unknown header line %.20q", word)
		}
		if err != nil {
			return err
		}
	}
}

func (s *headerScanner) number(what string) (int64, error) {
	word, err := s.word()
	if err != nil {
		return 0, err
	}
	n, err := strconv.ParseUint(word, 10, 63)
	if err != nil {
		return 0, name.Malformed("the %s is %.24q, not a whole number in range", what, word)
	}
	return int64(n), nil
}

// word returns the next word, and consumes the one space or the comment that ends it.
func (s *headerScanner) word() (string, error) {
	var word []byte
	for {
		if err := s.advance(); err != nil {
			return "", err
		}
		if s.last == '#' {
			comment, err := s.restOfLine()
			if err != nil {
				return "", err
			}
			s.comments = append(s.comments, comment)
		}
		if !isSpace(s.last) {
			word = append(word, s.last)
		} else if word != nil {
			return string(word), nil
		}
	}
}

func (s *headerScanner) restOfLine() (string, error) {
	var line []byte
	for s.last != '\n' && s.last != '\r' {
		if err := s.advance(); err != nil {
			return "", err
		}
		line = append(line, s.last)
	}
	return strings.TrimRight(string(line), "\r\n"), nil
}

func (s *headerScanner) advance() error {
	if s.length++; s.length > maxHeader {
		return name.Malformed("the header is longer than %d bytes", maxHeader)
	}
	c, err := s.in.ReadByte()
	s.bareCR = s.bareCR || s.last == '\r' && c != '\n'
	s.last = c
	return err
}

func isSpace(c byte) bool { return c == ' ' || c >= '\t' && c <= '\r' }
