package cli

// version is what --version and the report say. scripts/release.sh names its files by it.
const version = "0.3.0"
