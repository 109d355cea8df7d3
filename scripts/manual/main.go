// Manual writes the man page and the shell completions below a prefix, where the system looks for them:
//
//	go run ./scripts/manual ~/.local
package main

import (
	"log"
	"os"
	"path/filepath"

	"sprestore/internal/cli"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: go run ./scripts/manual PREFIX")
	}
	manual, err := cli.Manual()
	if err != nil {
		log.Fatal(err)
	}
	for name, text := range map[string]string{
		"share/man/man1/sprestore.1":                     manual,
		"share/bash-completion/completions/sprestore":    cli.BashCompletion,
		"share/zsh/site-functions/_sprestore":            cli.ZshCompletion,
		"share/fish/vendor_completions.d/sprestore.fish": cli.FishCompletion,
	} {
		path := filepath.Join(os.Args[1], name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			log.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			log.Fatal(err)
		}
	}
}
