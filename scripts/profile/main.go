// Profile prints every method's Dolan-Moré profile over the standard test problems.
//
//	go run ./scripts/profile [-ls strong-wolfe] [-cost evals] [-max-iter 5000]
package main

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"slices"

	"sprestore/internal/bench"
	"sprestore/internal/cg"
	"sprestore/internal/cg/standard"
	"sprestore/internal/tile"
)

var costs = map[string]func(cg.Result) int{
	"iterations": func(r cg.Result) int { return r.Iterations },
	"evals":      func(r cg.Result) int { return r.FunctionEvals },
	"gradients":  func(r cg.Result) int { return r.GradientEvals },
}

func main() {
	searchName := flag.String("ls", "strong-wolfe", "the line search, or own for each method's")
	costName := flag.String("cost", "evals", "iterations, evals (of the function) or gradients")
	maxIter := flag.Int("max-iter", 5000, "a problem that takes more iterations is unsolved")
	flag.Parse()
	if err := run(*searchName, *costName, *maxIter); err != nil {
		fmt.Fprintln(os.Stderr, "profile:", err)
		os.Exit(2)
	}
}

func run(searchName, costName string, maxIter int) error {
	cost, known := costs[costName]
	if !known {
		return fmt.Errorf("unknown cost %q; use iterations, evals or gradients", costName)
	}
	var searches []*cg.Search
	if searchName != "own" {
		search, err := cg.FindSearch(searchName)
		if err != nil {
			return err
		}
		searches = append(searches, search)
	}
	pairings, problems := bench.Pairings(cg.Methods(), searches), standard.Problems()
	table := make([][]float64, len(problems))
	for i, problem := range problems {
		table[i] = slices.Repeat([]float64{bench.Unsolved}, len(pairings))
		tile.Each(len(pairings), func(k int) {
			if result, solved := problem.Solve(pairings[k].Apply(cg.Options{MaxIter: maxIter})); solved {
				table[i][k] = float64(cost(result))
			}
		})
	}
	fmt.Printf("Share of %d problems solved within a factor of the fewest %s\n\n", len(problems), costName)
	show(pairings, bench.Profiles(table))
	return nil
}

// show prints a row for each pairing, the one with the most area under its profile first.
func show(pairings []bench.Pairing, profiles []bench.Profile) {
	type row struct {
		text string
		area float64
	}
	rows := make([]row, len(pairings))
	for i, pairing := range pairings {
		rows[i].text = fmt.Sprintf("%-22s", pairing)
		for _, tau := range []float64{1, 2, 4, 8, 16, 64, bench.Unsolved} {
			rows[i].text += fmt.Sprintf(" %5.2f", profiles[i].Within(tau))
			rows[i].area += profiles[i].Within(tau)
		}
	}
	slices.SortStableFunc(rows, func(a, b row) int { return cmp.Compare(b.area, a.area) })
	fmt.Printf("%-22s %5d %5d %5d %5d %5d %5d %5s\n", "factor", 1, 2, 4, 8, 16, 64, "any")
	for _, r := range rows {
		fmt.Println(r.text)
	}
}
