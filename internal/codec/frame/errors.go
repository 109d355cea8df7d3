package frame

import (
	"errors"
	"fmt"
	"io"
)

// The kinds of refusal, for errors.Is. Any other error comes from the reader or writer underneath.
var (
	ErrMalformed   = errors.New("malformed file")                   // it breaks its format's rules, or is cut short
	ErrUnsupported = errors.New("unsupported file")                 // it is of a kind, or has a feature, that is not read
	ErrNoImage     = fmt.Errorf("%w with no image", ErrUnsupported) // it is whole, and holds only other things
	ErrTooLarge    = errors.New("image too large")                  // it is past a limit
	ErrLossy       = errors.New("lossy conversion")                 // the output format would lose samples or pages
)

type refusal struct {
	kind error
	text string
}

func (r *refusal) Error() string { return r.text }
func (r *refusal) Unwrap() error { return r.kind }

// Refuse returns an error of the given kind with exactly the given text.
func Refuse(kind error, text string, args ...any) error {
	return &refusal{kind, fmt.Sprintf(text, args...)}
}

// Refused reports whether an error is of one of those kinds.
func Refused(err error) bool {
	_, ok := errors.AsType[*refusal](err)
	return ok
}

// Name is a format's name, which words its errors.
type Name string

// Malformed is the error for a file that breaks its format's rules.
func (n Name) Malformed(cause string, args ...any) error {
	return Refuse(ErrMalformed, "malformed %s: %s", n, fmt.Sprintf(cause, args...))
}

// Truncated is the error for a file that ends too soon.
func (n Name) Truncated(cause string, args ...any) error {
	return Refuse(ErrMalformed, "truncated %s: %s", n, fmt.Sprintf(cause, args...))
}

// TooShort is the error for data that no compression could expand to the header's size.
func (n Name) TooShort(width, height, stored int64) error {
	return n.Truncated("the header promises %dx%d pixels, which %d bytes of data cannot hold", width, height, stored)
}

// Unsupported is the error for a valid file with a feature that is not read.
func (n Name) Unsupported(feature string, args ...any) error {
	return Refuse(ErrUnsupported, "unsupported %s: %s", n, fmt.Sprintf(feature, args...))
}

// CannotHold is the error for a conversion that would lose what is named. TIFF holds everything.
func (n Name) CannotHold(what string, args ...any) error {
	return Refuse(ErrLossy, "%s cannot hold %s; write TIFF instead (-f tiff)", n, fmt.Sprintf(what, args...))
}

// Reading words an error met while reading the named part: an early end is a truncated file.
func (n Name) Reading(part string, err error) error {
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		return n.Truncated("the file ends in %s", part)
	}
	return err
}
