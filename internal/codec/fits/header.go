// Package fits reads and writes FITS images, as the FITS Standard 4.0 defines them. A file that was
// read is written as itself: only samples differ and, if any do, checksums and one HISTORY card.
package fits

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sprestore/internal/codec/frame"
)

const (
	name frame.Name = "FITS"
	// Magic starts a FITS file.
	Magic          = "SIMPLE  ="
	extensionMagic = "XTENSION="

	cardBytes = 80
	keyBytes  = 8
	// blockBytes is what headers and data are padded to a multiple of.
	blockBytes = 2880
)

func padded(n int64) int64 { return (n + blockBytes - 1) / blockBytes * blockBytes }

// header is the cards before END, as the file has them.
type header []byte

func keyOf(card []byte) string { return string(bytes.TrimRight(card[:keyBytes], " ")) }

// readHeader returns the header at an offset, and the offset of its data.
func readHeader(source frame.Source, offset int64) (h header, data int64, err error) {
	for len(h) < frame.MaxMetadata {
		at := offset + int64(len(h))
		end, err := source.Reach(at + blockBytes)
		if err != nil {
			return nil, 0, err
		}
		block := make([]byte, (end-at)/cardBytes*cardBytes)
		if n, err := source.ReadAt(block, at); n < len(block) {
			return nil, 0, name.Reading("a header", err)
		}
		for card := range slices.Chunk(block, cardBytes) {
			if keyOf(card) == "END" {
				return h, at + blockBytes, nil
			}
			h = append(h, card...)
		}
		if len(block) < blockBytes {
			return nil, 0, name.Truncated("the file ends in a header")
		}
	}
	return nil, 0, frame.Refuse(frame.ErrTooLarge, "a FITS header has no END in its first %d MB", frame.MaxMetadata>>20)
}

// find returns the first card that gives a key a value, or nil.
func (h header) find(key string) []byte {
	for card := range slices.Chunk(h, cardBytes) {
		if card[keyBytes] == '=' && keyOf(card) == key {
			return card
		}
	}
	return nil
}

// split returns a card's value, without quotes, and its comment.
func split(card []byte) (value, comment string) {
	if card == nil {
		return "", ""
	}
	rest := strings.TrimSpace(string(card[keyBytes+1:]))
	if quoted, ok := strings.CutPrefix(rest, "'"); ok {
		value, rest, _ = strings.Cut(quoted, "'")
		_, comment, _ = strings.Cut(rest, "/")
	} else {
		value, comment, _ = strings.Cut(rest, "/")
	}
	return strings.TrimSpace(value), strings.TrimSpace(comment)
}

// text returns a key's value, or "".
func (h header) text(key string) string {
	value, _ := split(h.find(key))
	return value
}

// count returns a key's value, which must be a whole number from 0 on. If absent is negative, the key is required.
func (h header) count(key string, absent int64) (int64, error) {
	text := h.text(key)
	if text == "" && absent >= 0 {
		return absent, nil
	}
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < 0 {
		return 0, name.Malformed("%s is %q, not a whole number from 0 on", key, text)
	}
	return n, nil
}

// real returns a key's value, which may have Fortran's D for its exponent.
func (h header) real(key string, absent float64) (float64, error) {
	text := h.text(key)
	if text == "" {
		return absent, nil
	}
	v, err := strconv.ParseFloat(strings.Replace(strings.ToUpper(text), "D", "E", 1), 64)
	if err != nil || v-v != 0 {
		return 0, name.Malformed("%s is %q, not a number", key, text)
	}
	return v, nil
}

func newCard(format string, args ...any) []byte {
	return fmt.Appendf(nil, "%-*.*s", cardBytes, cardBytes, fmt.Sprintf(format, args...))
}

// add appends a number or a logical value, in the fixed format.
func (h *header) add(key string, value any) { *h = append(*h, newCard("%-8s= %20v", key, value)...) }

// replace gives a key, if it is there, a string value. Its comment stays.
func (h header) replace(key, value string) {
	card := h.find(key)
	text := fmt.Sprintf("%-8s= %-20s", key, "'"+value+"'")
	if _, comment := split(card); comment != "" {
		text += " / " + comment
	}
	copy(card, newCard("%s", text))
}

// withHistory returns h with one more card, in the room that blank cards at its end reserve, if they do.
func (h header) withHistory(text string) header {
	used := (len(bytes.TrimRight(h, " ")) + cardBytes - 1) / cardBytes * cardBytes
	return slices.Concat(h[:used], newCard("HISTORY %s", text), h[min(used+cardBytes, len(h)):])
}

// bytes returns the header with its END and padding.
func (h header) bytes() []byte {
	b := slices.Concat(h, newCard("END"))
	return append(b, bytes.Repeat([]byte{' '}, int(padded(int64(len(b))))-len(b))...)
}
