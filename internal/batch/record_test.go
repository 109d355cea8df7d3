package batch

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"
)

func TestOddNamesStayOnOneLineAndWhole(t *testing.T) {
	const name = "caf\xe9 \"<1>\"\n\x1b[2J.png"
	message := Named(name, errors.New("bad")).Error()
	if want := `"caf\xe9 \"<1>\"\n\x1b[2J.png": bad`; message != want {
		t.Errorf("the message is %s, want %s", message, want)
	}
	line, err := Record{Input: name, Error: message}.Line("1")
	must(t, err)
	var back Record
	must(t, json.Unmarshal(line, &back))
	if string(back.InputBytes) != name || strings.Count(string(line), "\n") != 1 {
		t.Errorf("the line %s loses the name", line)
	}
}
