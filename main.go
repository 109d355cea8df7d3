// Sprestore removes impulse noise from images. See README.md, or run it with --help.
package main

import (
	"os"

	"sprestore/internal/cli"
	_ "sprestore/internal/early"
)

func main() { os.Exit(cli.Main(os.Args[1:])) }
