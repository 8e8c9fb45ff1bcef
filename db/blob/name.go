package blob

import (
	"crypto/sha256"
	"errors"
	"io/fs"
	"path"
	"strings"

	"bcfhub/domain"
)

// A folder and a bucket are laid out alike, so that any tool can copy one to the other.
const (
	retiredFolder = "retired"
	ownerName     = "owner"
)

func liveName(hash string) string    { return hash[:2] + "/" + hash }
func retiredName(hash string) string { return retiredFolder + "/" + hash }

// IsHash tells whether text could name a blob.
func IsHash(text string) bool {
	return len(text) == 2*sha256.Size && strings.Trim(text, "0123456789abcdef") == ""
}

// entryAt returns the blob that a name stands for. Whatever else lies in a store is not the hub's.
func entryAt(name string) (Entry, bool) {
	hash := path.Base(name)
	entry := Entry{Hash: hash, Retired: name == retiredName(hash)}
	return entry, IsHash(hash) && (entry.Retired || name == liveName(hash))
}

var errNoHash = domain.Errorf(domain.NotFound, "There is no such file.")

// find tries each name that a blob can have. open reports an absent one as fs.ErrNotExist.
func find(hash string, open func(name string) (File, error)) (File, error) {
	if !IsHash(hash) {
		return nil, errNoHash
	}
	// The third try is for a blob that was brought back between the first two.
	for _, name := range []string{liveName(hash), retiredName(hash), liveName(hash)} {
		if file, err := open(name); !errors.Is(err, fs.ErrNotExist) {
			return file, err
		}
	}
	return nil, domain.Errorf(domain.NotFound, "The file %s is missing from the hub's storage. Restore it from a backup, or add it again.", hash[:12])
}
