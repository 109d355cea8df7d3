package tile

// Idle calls wait, which blocks, and meanwhile lends the caller's thread to other work.
func Idle(wait func()) {
	helpers.Add(-1)
	defer helpers.Add(1)
	wait()
}
