package domain

import "slices"

// CapturedView is what a person saves from the viewer.
type CapturedView struct {
	// Viewpoint may name bitmaps of the topic that was open. Its GUID and Snapshot are not used.
	Viewpoint Viewpoint
	Snapshot  []byte // a PNG
	// Revisions are those of the models in view.
	Revisions []int64
}

// NameModels adds a header entry for each of the models that the topic does not name yet.
func (t *Topic) NameModels(models []Model) {
	for _, m := range models {
		if !slices.ContainsFunc(t.Files, func(f HeaderFile) bool { return ModelKey(f.Filename) == ModelKey(m.Name) }) {
			t.Files = append(t.Files, m.HeaderFile())
		}
	}
}

// Bitmap returns a bitmap of any of the topic's viewpoints by the hash of its content, or nil.
func (t *Topic) Bitmap(hash string) *Bitmap {
	for _, v := range t.Viewpoints {
		if i := slices.IndexFunc(v.Bitmaps, func(b Bitmap) bool { return hash != "" && b.Content.Hash == hash }); i >= 0 {
			return &v.Bitmaps[i]
		}
	}
	return nil
}
