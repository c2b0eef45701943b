package par2

// The names of volumes, and of the files in a set.

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

const suffix = ".par2"

var volumeName = regexp.MustCompile(`(?is)^(.*?)(?:\.vol(\d{1,5})([-+])(\d{1,5}))?\.par2$`)

// parseName returns the name that a volume shares with the others, and the exponents that
// its own promises, if any.
func parseName(name string) (base string, exponents []uint32, ok bool) {
	m := volumeName.FindStringSubmatchIndex(name)
	if m == nil {
		return name, nil, false
	}
	if m[6] >= 0 && name[m[6]] == '+' {
		first, _ := strconv.Atoi(name[m[4]:m[5]]) // they are a few digits
		count, _ := strconv.Atoi(name[m[8]:m[9]])
		exponents = consecutive(first, min(count, maxRecovery-first))
	}
	return name[:m[3]], exponents, true
}

func consecutive(first, count int) (exponents []uint32) {
	for e := first; e < first+count; e++ {
		exponents = append(exponents, uint32(e))
	}
	return exponents
}

// among takes exponents that are consecutive.
func among(exponents []uint32, e uint32) bool {
	return len(exponents) > 0 && e-exponents[0] < uint32(len(exponents))
}

// layOut divides the exponents from first to end−1 into volumes whose sizes double, and names them
// as par2cmdline does in a set that has so many in all.
func layOut(base string, first, end, all int) (volumes []*volume) {
	largest := 0
	for at := 0; at < all; at = 2*at + 1 {
		largest = max(largest, min(at+1, all-at))
	}
	for ; first < end; first = 2*first + 1 {
		count := min(first+1, end-first)
		name := fmt.Sprintf("%s.vol%0*d+%0*d%s", base, len(strconv.Itoa(all)), first, len(strconv.Itoa(largest)), count, suffix)
		volumes = append(volumes, &volume{source: source{path: name}, exponents: consecutive(first, count)})
	}
	return volumes
}

var errUnsafeName = errors.New("its name would lead out of the set's directory")

// localPath returns the path of a name in a set. Programs on Windows separate with
// backslashes, so those are taken literally only if the set is ours, or such a file exists.
func localPath(root *os.Root, name string, ours bool) (string, error) {
	path := filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	climbs := strings.Contains(string(filepath.Separator)+path+string(filepath.Separator), filepath.FromSlash("/../"))
	if !filepath.IsLocal(path) || climbs || strings.ContainsRune(name, 0) || len(name) > 2 && name[1] == ':' && os.IsPathSeparator(path[2]) {
		return "", errUnsafeName
	}
	if literal := filepath.FromSlash(name); literal != path {
		if _, err := root.Lstat(literal); err == nil || ours {
			path = literal
		}
	}
	return filepath.Clean(path), nil
}
