package batch

import (
	"io/fs"
	"os"
	"runtime"
	"testing"
)

// bothWays runs a test with unnamed temporary files, where the system has them, and with named ones.
func bothWays(t *testing.T, test func(*testing.T)) {
	t.Run("default", test)
	t.Run("named", func(t *testing.T) {
		usual := tryUnnamed
		defer func() { tryUnnamed = usual }()
		tryUnnamed = func(string, fs.FileMode) *os.File { return nil }
		test(t)
	})
}

func TestOutputAppearsOnlyOnCommit(t *testing.T) {
	bothWays(t, func(t *testing.T) {
		tree(t, "old")
		for _, commit := range []bool{false, true} {
			out, err := Create("old")
			must(t, err)
			_, err = out.Write([]byte("new"))
			must(t, err)
			wantContent(t, "old", "old")
			if commit {
				must(t, out.Commit())
			}
			out.Discard()
			wantEntries(t, 1)
		}
		wantContent(t, "old", "new")
	})
}

func TestOutputKeepsPermissions(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("no permission bits")
	}
	bothWays(t, func(t *testing.T) {
		tree(t, "old")
		for _, perm := range []fs.FileMode{0o600, 0o666, 0o751} {
			must(t, os.Chmod("old", perm))
			must(t, WriteFile("old", nil))
			info, err := os.Stat("old")
			must(t, err)
			if info.Mode().Perm() != perm {
				t.Errorf("permissions are %v, want %v", info.Mode().Perm(), perm)
			}
		}
	})
}

func TestOutputRespectsWriteProtection(t *testing.T) {
	if os.Geteuid() == 0 {
		t.Skip("root may write anything")
	}
	tree(t, "old")
	must(t, os.Chmod("old", 0o444))
	if WriteFile("old", nil) == nil {
		t.Error("a read-only file was replaced")
	}
	wantContent(t, "old", "old")
}

func TestOutputFollowsLinks(t *testing.T) {
	tree(t, "store/old")
	symlink(t, "../store/old", "links/first")
	symlink(t, "first", "links/second")
	symlink(t, "../store/absent", "links/dangling")
	for link, target := range map[string]string{"links/second": "store/old", "links/dangling": "store/absent"} {
		must(t, WriteFile(link, []byte("new")))
		wantContent(t, target, "new")
		if _, err := os.Readlink(link); err != nil {
			t.Errorf("%s is no longer a link", link)
		}
	}
}

func TestAbandonRemovesNamedTemporaries(t *testing.T) {
	bothWays(t, func(t *testing.T) {
		tree(t, "old")
		for _, name := range []string{"old", "new"} {
			_, err := Create(name)
			must(t, err)
		}
		Abandon()
		naming.Unlock() // this process lives on
		wantEntries(t, 1)
		wantContent(t, "old", "old")
	})
}
