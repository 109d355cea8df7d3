package ccitt

import (
	"bytes"
	"io"
	"math/rand/v2"
	"testing"

	"golang.org/x/image/ccitt"
)

var schemes = []Scheme{{}, {Group: 3}, {Group: 3, Fill: true}, {Group: 3, Mixed: true}, {Group: 3, Mixed: true, Fill: true}, {Group: 4}}

// page has runs of every length, and rows that are near copies of those above.
func page(r *rand.Rand, width, height int) []byte {
	n := (width + 7) / 8
	rows := make([]byte, n*height)
	for y := range height {
		row := rows[y*n:]
		if y > 0 && r.IntN(2) == 0 {
			copy(row[:n], rows[(y-1)*n:])
		}
		for x, scale := r.IntN(2)*r.IntN(width), 2<<r.IntN(13); x < width; x += 1 + r.IntN(scale) {
			end := min(width, x+r.IntN(scale))
			blacken(row, x, end)
			x = end
		}
	}
	return rows
}

func TestRowsSurviveEveryScheme(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		width, height := 1+r.IntN(1<<r.IntN(14)), 1+r.IntN(20)
		rows := page(r, width, height)
		check := func(who any, from io.Reader) {
			got := make([]byte, len(rows))
			if _, err := io.ReadFull(from, got); err != nil || !bytes.Equal(got, rows) {
				t.Fatalf("%+v at %dx%d: rows differ, %v", who, width, height, err)
			}
		}
		for _, s := range schemes {
			check(s, NewReader(Encode(rows, s, width), s, width))
		}
		for group, sub := range map[int]ccitt.SubFormat{3: ccitt.Group3, 4: ccitt.Group4} {
			data := bytes.NewReader(Encode(rows, Scheme{Group: group}, width))
			check("x/image", ccitt.NewReader(data, ccitt.MSB, sub, width, height, &ccitt.Options{Invert: true}))
		}
	}
}

func FuzzReader(f *testing.F) {
	for i, s := range schemes {
		f.Add(Encode(page(rand.New(rand.NewPCG(2, 2)), 100, 5), s, 100), uint8(i), uint8(99))
	}
	f.Fuzz(func(t *testing.T, data []byte, scheme, last uint8) {
		r, row := NewReader(data, schemes[int(scheme)%len(schemes)], int(last)+1), make([]byte, last/8+1)
		for rows := 0; ; rows++ {
			if _, err := r.Read(row); err != nil {
				return
			}
			if rows >= 8*len(data) || row[last/8]<<(last%8+1) != 0 {
				t.Fatalf("row %d comes from no bits, or passes the width", rows)
			}
		}
	})
}
