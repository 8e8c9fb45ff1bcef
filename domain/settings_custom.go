package domain

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// MaxCustomFields is the most custom fields that a project has at a time.
const MaxCustomFields = 50

// CustomKinds lists the kinds of custom field.
var CustomKinds = []CustomKind{CustomText, CustomNumber, CustomDate, CustomChoice}

var notInKey = regexp.MustCompile(`[^a-z0-9]+`)

// AddCustomField adds a field, with a Key made from its label that the project has never used.
func (p *Project) AddCustomField(label string, kind CustomKind) (CustomField, error) {
	field := CustomField{Label: strings.TrimSpace(label), Kind: kind}
	if !slices.Contains(CustomKinds, kind) {
		return field, Errorf(Invalid, "%q is not a kind of field. Use text, number, date or choice.", kind)
	}
	if len(p.Settings.Custom) >= MaxCustomFields {
		return field, Errorf(Invalid, "A project can have %d custom fields. Remove one first.", MaxCustomFields)
	}
	if err := p.checkLabel(field); err != nil {
		return field, err
	}
	stem := strings.Trim(notInKey.ReplaceAllString(strings.ToLower(field.Label), "_"), "_")
	if stem == "" {
		stem = "field"
	}
	field.Key = p.freshKey(stem)
	p.Settings.Custom = append(p.Settings.Custom, field)
	return field, nil
}

func (p *Project) freshKey(stem string) string {
	for key, n := stem, 2; ; key, n = stem+"_"+strconv.Itoa(n), n+1 {
		if _, defined := p.CustomField(CustomPrefix + key); !defined && !slices.Contains(p.Settings.RetiredKeys, key) {
			return key
		}
	}
}

// checkLabel keeps labels apart, since they head the columns of sheets.
func (p *Project) checkLabel(field CustomField) error {
	if field.Label == "" {
		return Errorf(Invalid, "A field needs a name.")
	}
	if slices.ContainsFunc(FieldsOf(), func(f Field) bool { return strings.EqualFold(f.Label, field.Label) }) ||
		slices.ContainsFunc(p.Settings.Custom, func(f CustomField) bool { return f.Key != field.Key && strings.EqualFold(f.Label, field.Label) }) {
		return Errorf(Conflict, "Topics already have a field %q. Choose another name.", field.Label)
	}
	return CheckText("A field's name", field.Label, 100)
}

func (p *Project) customIndex(key string) (int, error) {
	i := slices.IndexFunc(p.Settings.Custom, func(f CustomField) bool { return f.Key == key })
	if i < 0 {
		return i, Errorf(NotFound, "This project has no custom field %q.", key)
	}
	return i, nil
}

// SetCustomField renames a field, and replaces its choices if it is a choice.
func (p *Project) SetCustomField(key, label string, choices []ListEntry) (reform Reform, err error) {
	i, err := p.customIndex(key)
	if err != nil {
		return reform, err
	}
	field := &p.Settings.Custom[i]
	field.Label = strings.TrimSpace(label)
	if err := p.checkLabel(*field); err != nil || field.Kind != CustomChoice {
		return reform, err
	}
	field.Choices, reform, err = reorder(CustomPrefix+key, field.Choices, choices)
	return reform, err
}

// RemoveCustomField removes a field. Its values stay in the topics' history alone.
func (p *Project) RemoveCustomField(key string) (Reform, error) {
	i, err := p.customIndex(key)
	if err != nil {
		return Reform{}, err
	}
	p.Settings.Custom, p.Settings.RetiredKeys = slices.Delete(p.Settings.Custom, i, i+1), append(p.Settings.RetiredKeys, key)
	return Reform{Field: CustomPrefix + key, Cleared: true}, nil
}
