package memory

import (
	"maps"
	"os"
	"path/filepath"
	"testing"
)

func TestTheTightestLimitSetsTheRoom(t *testing.T) {
	const v1, v2, none = "/sys/fs/cgroup/memory/", "/sys/fs/cgroup/", "9223372036854771712\n"
	type files = map[string]string
	for name, c := range map[string]struct {
		files files
		want  Room
	}{
		"no limit": {files{v1 + "a/b/memory.limit_in_bytes": none, v2 + "a/b/memory.max": "max\n"}, Room{1000<<20 + 1024, onMachine}},
		"no /proc": {files{"/proc/meminfo": ""}, unlimited},
		"version 2, on a parent": {files{
			v2 + "a/b/memory.max": "90000\n", v2 + "a/memory.max": "5000\n", v2 + "a/memory.current": "4000\n", v2 + "a/memory.swap.max": "0\n",
			v2 + "a/memory.stat": "anon 1000\ninactive_file 2000\nactive_file 1000\n",
		}, Room{4000, inCgroup}},
		"version 2, with swap": {files{v2 + "memory.max": "5000\n", v2 + "memory.swap.max": "max\n"}, Room{6024, inCgroup}},
		"version 1, in a container": {files{
			v1 + "memory.limit_in_bytes": "5000\n", v1 + "memory.usage_in_bytes": "4000\n",
			v1 + "memory.memsw.limit_in_bytes": "5500\n", v1 + "memory.memsw.usage_in_bytes": "4000\n",
			v1 + "memory.stat": "inactive_file 1\ntotal_inactive_file 2000\n",
		}, Room{3500, inCgroup}},
		"ulimit -d": {files{"/proc/self/limits": "Max data size    104857600    unlimited    bytes\n"}, Room{86 << 20 / 8 * 7, "left under ulimit -d"}},
		"ulimit -v": {files{"/proc/self/limits": "Max address space    104857600    104857600    bytes\n"}, Room{0, "left under ulimit -v"}},
	} {
		root, all := t.TempDir(), files{
			"/proc/meminfo":     "MemTotal:  9999999 kB\nMemAvailable:   1024000 kB\nSwapFree:  1 kB\n",
			"/proc/self/cgroup": "5:cpu:/\n4:memory:/a/b\n0::/a/b\n",
			"/proc/self/limits": "Max data size    unlimited    unlimited    bytes\n",
			"/proc/self/status": "VmSize:\t  102400 kB\nVmData:\t   10240 kB\n",
		}
		maps.Copy(all, c.files)
		for file, text := range all {
			if os.MkdirAll(filepath.Dir(root+file), 0o777) != nil || os.WriteFile(root+file, []byte(text), 0o666) != nil {
				t.Fatal("cannot write", file)
			}
		}
		if got := system(root).room(); got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
