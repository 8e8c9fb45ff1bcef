package domain

import (
	"cmp"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// BaseName strips the folders from a path of any system, or from a URL.
func BaseName(path string) string {
	if u, err := url.Parse(path); err == nil && (u.Scheme == "file" || u.Scheme != "" && u.Host != "") {
		path = u.Path
	}
	return strings.TrimSpace(path[strings.LastIndexAny(path, `/\`)+1:])
}

// ModelKey is what two names of the same model share: no folder, no IFC ending, no letter case.
func ModelKey(filename string) string {
	key := strings.ToLower(norm.NFC.String(BaseName(filename))) // macOS decomposes accents
	for _, ending := range []string{".zip", ".ifczip", ".ifc"} {
		key = strings.TrimSuffix(key, ending)
	}
	return strings.TrimSpace(key)
}

// NamedElements returns the GlobalIds that the topic's viewpoints name in any way.
func (t *Topic) NamedElements() []string {
	ids := t.LinkedElements()
	for _, v := range t.Viewpoints {
		components := v.Listed
		if v.Visibility != nil {
			components = slices.Concat(components, v.Visibility.Exceptions)
		}
		for _, c := range components {
			ids = append(ids, c.IfcGUID)
		}
	}
	slices.Sort(ids)
	return slices.DeleteFunc(slices.Compact(ids), func(id string) bool { return id == "" })
}

// MatchModels finds the models that a topic is about. holds gives, by model ID, which of the
// topic's NamedElements each model has.
func MatchModels(files []HeaderFile, models []Model, holds map[int64][]string) TopicModels {
	match := TopicModels{Wanted: []Model{}, Absent: []string{}}
	found := map[string]bool{}
	want := func(m Model) {
		if !slices.ContainsFunc(match.Wanted, func(w Model) bool { return w.ID == m.ID }) {
			match.Wanted = append(match.Wanted, m)
		}
		for _, id := range holds[m.ID] {
			found[id] = true
		}
	}
	for _, file := range files {
		name := cmp.Or(BaseName(file.Filename), BaseName(file.Reference))
		if named := modelsNamed(file, models); len(named) > 0 {
			want(slices.MaxFunc(named, func(a, b Model) int { return cmp.Compare(len(holds[a.ID]), len(holds[b.ID])) }))
			continue
		}
		if name != "" && !slices.Contains(match.Absent, name) {
			match.Absent = append(match.Absent, name)
		}
		// Several files may share an IfcProject, so the only model with it is a guess: it is shown,
		// and the name still counts as absent.
		kin := slices.DeleteFunc(slices.Clone(models), func(m Model) bool { return m.Latest().IfcProject != file.IfcProject })
		if len(kin) == 1 && file.IfcProject != "" {
			want(kin[0])
		}
	}
	// Models overlap (copies, shared storeys), so take as few as cover the elements still missing.
	for {
		best, most := Model{}, 0
		for _, m := range models {
			missing := 0
			for _, id := range holds[m.ID] {
				if !found[id] {
					missing++
				}
			}
			if missing > most || missing == most && most > 0 && m.Latest().ID > best.Latest().ID {
				best, most = m, missing
			}
		}
		if most == 0 {
			return match
		}
		want(best)
	}
}

// modelsNamed prefers the name in the hub to one that the file had before.
func modelsNamed(file HeaderFile, models []Model) (named []Model) {
	is := func(name string) bool {
		key := ModelKey(name)
		return key != "" && (key == ModelKey(file.Filename) || key == ModelKey(file.Reference))
	}
	for _, test := range []func(Model) bool{
		func(m Model) bool { return is(m.Name) },
		func(m Model) bool { return file.Reference == strconv.FormatInt(m.ID, 10) }, // as the API offers it
		func(m Model) bool {
			return slices.ContainsFunc(m.Revisions, func(r Revision) bool {
				return is(r.Entry) || is(r.SavedAs) || !file.Content.IsZero() && file.Content.Hash == r.PlainHash
			})
		},
	} {
		for _, m := range models {
			if test(m) {
				named = append(named, m)
			}
		}
		if named != nil {
			break
		}
	}
	return named
}

// Shown returns the models that the viewer opens with: those wanted, or all if none is.
func (m TopicModels) Shown(all []Model) []Model {
	if len(m.Wanted) == 0 {
		return all
	}
	return m.Wanted
}
