package batch

import (
	"bytes"
	"encoding/json"
	"unicode/utf8"

	"sprestore/internal/restore"
)

// schema changes only if a field of the report is removed or changes its meaning.
const schema = 1

// Record is one line of the report: a page that was restored, or an input that failed.
type Record struct {
	Schema  int    `json:"schema"`
	Version string `json:"version"`
	Input   string `json:"input"`
	Output  string `json:"output,omitempty"`
	// JSON cannot hold a name that is not UTF-8, so such a name is given in full here as well.
	InputBytes  []byte `json:"input_base64,omitempty"`
	OutputBytes []byte `json:"output_base64,omitempty"`
	Page        int    `json:"page,omitempty"`
	Plane       string `json:"plane,omitempty"`
	*restore.Report
	Error string `json:"error,omitempty"`
}

// Line returns the record as a line of JSON, from the given version of the program.
func (r Record) Line(version string) ([]byte, error) {
	r.Schema, r.Version = schema, version
	r.InputBytes, r.OutputBytes = unlessUTF8(r.Input), unlessUTF8(r.Output)
	var line bytes.Buffer
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(r)
	return line.Bytes(), err
}

func unlessUTF8(name string) []byte {
	if utf8.ValidString(name) {
		return nil
	}
	return []byte(name)
}
