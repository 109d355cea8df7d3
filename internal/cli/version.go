package cli

// release is the version of this source. scripts/release.sh names its archives by it.
const release = "0.1.0"

func version() string { return release }
