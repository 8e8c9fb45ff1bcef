package bcfxml

import (
	"archive/zip"
	"net/url"
	"path"
	"strings"
	"sync"
	"sync/atomic"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"bcfhub/domain"
)

// entry is a file in an archive. Its name is only ever a key.
type entry struct {
	name string
	size int64
	file *zip.File // nil for an entry made in memory, which has data or blob
	data []byte

	used     atomic.Bool
	document string // the GUID of the project's document that it holds

	measure sync.Once
	pixels  int64

	store sync.Once
	blob  domain.Blob
	err   error
}

func (e *entry) base() string { return strings.ToLower(path.Base(e.name)) }

// container finds entries by the names that tools really write.
type container struct {
	entries []*entry
	exact   map[string]*entry
	folded  map[string]*entry
	root    string // the folder of bcf.version
}

func newContainer(size int) *container {
	return &container{exact: make(map[string]*entry, size), folded: make(map[string]*entry, size), root: "."}
}

// add tells whether the name is new. If not, the later entry counts, as when a zip is unpacked.
func (c *container) add(e *entry) bool {
	if earlier := c.exact[e.name]; earlier != nil {
		earlier.size, earlier.file = e.size, e.file
		return false
	}
	c.entries = append(c.entries, e)
	c.exact[e.name], c.folded[fold(e.name)] = e, e
	return true
}

// fold evens out letter case, and the decomposed accents of macOS.
func fold(name string) string { return strings.ToLower(norm.NFC.String(name)) }

func slashed(name string) string { return strings.ReplaceAll(name, `\`, "/") }

// entryName returns a zip entry's name as a clean path, or "" for a folder or a system's litter.
func entryName(raw string) string {
	if !utf8.ValidString(raw) {
		raw, _ = charmap.CodePage437.NewDecoder().String(raw) // the zip format's default
	}
	raw = slashed(legalize(raw))
	name := path.Clean("/" + raw)
	base := path.Base(name)
	if strings.HasSuffix(raw, "/") || strings.Contains(name, "/__MACOSX/") || litter(base) {
		return ""
	}
	return name[1:]
}

func litter(base string) bool {
	return strings.HasPrefix(base, "._") || base == ".DS_Store" || sameName(base, "Thumbs.db") || sameName(base, "desktop.ini")
}

func (c *container) lookup(folder, name string) *entry {
	name = path.Join("/", folder, name)[1:]
	e := c.exact[name]
	if e == nil {
		e = c.folded[fold(name)]
	}
	if e != nil {
		e.used.Store(true)
	}
	return e
}

// find resolves a reference from a folder. Tools also write them from the root, with the folder's
// former name in front, or escaped like a URL.
func (c *container) find(folder, reference string) *entry {
	if reference == "" || isURL(reference) {
		return nil
	}
	name := slashed(reference)
	for _, try := range [][2]string{{folder, name}, {c.root, name}, {folder, path.Base(name)}} {
		if e := c.lookup(try[0], try[1]); e != nil {
			return e
		}
	}
	if plain, err := url.PathUnescape(name); err == nil && plain != name {
		return c.lookup(folder, plain)
	}
	return nil
}

func isURL(reference string) bool { return strings.Contains(reference, "://") }

// named returns the entries with this file name, in the order of the archive.
func (c *container) named(base string) []*entry {
	var found []*entry
	for _, e := range c.entries {
		if sameName(path.Base(e.name), base) {
			found = append(found, e)
		}
	}
	return found
}
