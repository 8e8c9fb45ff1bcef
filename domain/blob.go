package domain

// Blob names stored bytes by their SHA-256. The zero Blob means "none".
type Blob struct {
	Hash string `json:"hash"` // lower-case hex
	Size int64  `json:"size"`
	// MediaType is sniffed from the bytes, never taken from a file name.
	MediaType string `json:"media_type,omitempty"`
}

// IsZero tells whether there is no blob.
func (b Blob) IsZero() bool { return b.Hash == "" }
