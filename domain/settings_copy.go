package domain

import "slices"

// CopySettings takes over another project's lists and Settings. What the topics in used have stays
// valid: their values are kept in the lists, their states keep their status, and custom fields stay.
func (p *Project) CopySettings(from *Project, used []*Topic) {
	was := *p
	p.Extensions, p.Settings = from.Extensions, from.Settings
	p.Extensions.Users = was.Extensions.Users
	p.Settings.States, p.Settings.Custom = slices.Clone(from.Settings.States), slices.Clone(was.Settings.Custom)
	p.Settings.RetiredKeys = was.Settings.RetiredKeys
	for _, field := range from.Settings.Custom {
		if _, defined := was.CustomField(CustomPrefix + field.Key); !defined && p.checkLabel(field) == nil && len(p.Settings.Custom) < MaxCustomFields {
			field.Key = p.freshKey(field.Key)
			p.Settings.Custom = append(p.Settings.Custom, field)
		}
	}
	for _, t := range used {
		own := was.State(t.StateName())
		if i := slices.IndexFunc(p.Settings.States, func(s State) bool { return s.Name == own.Name }); i >= 0 {
			p.Settings.States[i].Status = own.Status
		} else if slices.Contains(was.Settings.States, own) {
			p.Settings.States = append(p.Settings.States, own)
		} else if slices.ContainsFunc(p.Settings.States, func(s State) bool { return s.Status == own.Status }) {
			// Another state shows this status, and would swallow the topics at their next change.
			p.Settings.States = append(p.Settings.States, p.plainState(own.Name))
		}
		p.Adopt(t)
	}
}
