package batch

import (
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
)

// temporary is a file that will replace target. Where the system allows, it has no name until then,
// so that not even a kill leaves it behind.
type temporary struct {
	target string
	file   *os.File
	name   string // empty while the file has none
}

var (
	// naming is held for reading while a temporary file gains or loses its name.
	naming sync.RWMutex
	// named holds the *temporary files that have a name.
	named sync.Map
)

// tryUnnamed is a variable so that tests can do without it, as other systems must.
var tryUnnamed = openUnnamed

// Abandon removes the temporary files of all unfinished outputs, for a process that is about to
// die. Goroutines that go on to create or commit an output wait for ever.
func Abandon() {
	naming.Lock()
	for t := range named.Range {
		t.(*temporary).remove()
	}
}

// newTemporary creates a file in target's folder, with the owner and permissions of old if that is not nil.
func newTemporary(target string, old fs.FileInfo) (*temporary, error) {
	naming.RLock()
	defer naming.RUnlock()
	perm := fs.FileMode(0o666)
	if old != nil {
		perm = old.Mode().Perm()
	}
	folder, _ := filepath.Split(target)
	t := &temporary{target: target, file: tryUnnamed(folder+".", perm)}
	if t.file == nil {
		err := t.takeName(func(name string) (err error) {
			t.file, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, perm)
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	if old != nil {
		// Neither is fatal: FAT and many network shares have no owners or permissions to set.
		copyOwner(t.file, old)
		_ = t.file.Chmod(perm)
	}
	return t, nil
}

// takeName has create make a hidden file beside the target, with an extension that no search for images matches.
func (t *temporary) takeName(create func(name string) error) error {
	folder, _ := filepath.Split(t.target)
	name := fmt.Sprintf("%s.sprestore-%016x.tmp", folder, rand.Uint64())
	if err := create(name); err != nil {
		return err
	}
	t.name = name
	named.Store(t, nil)
	return nil
}

func (t *temporary) commit() error {
	naming.RLock()
	defer naming.RUnlock()
	if t.name == "" {
		if err := t.takeName(func(name string) error { return linkUnnamed(t.file, name) }); err != nil {
			return err
		}
	}
	if err := t.file.Close(); err != nil {
		return err
	}
	if err := os.Rename(t.name, t.target); err != nil {
		return err
	}
	t.forgetName()
	return nil
}

func (t *temporary) discard() {
	naming.RLock()
	defer naming.RUnlock()
	t.remove()
}

func (t *temporary) remove() {
	t.file.Close() // Windows cannot remove an open file
	if t.name != "" {
		os.Remove(t.name)
		t.forgetName()
	}
}

func (t *temporary) forgetName() {
	t.name = ""
	named.Delete(t)
}
