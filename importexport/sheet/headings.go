package sheet

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"bcfhub/domain"
)

// usualHeadings are what lists call the fields, in English, Dutch, German, French, Spanish and Norwegian.
var usualHeadings = map[string]string{
	fieldNumber:    "#|no|nr|num|id|issue id|issue no|issue number|topic number|item|item no|nummer|numéro|número|n°|№",
	fieldGUID:      "topic guid|issue guid|uuid",
	"title":        "subject|summary|name|issue|topic|issue title|topic title|clash name|titel|onderwerp|betreff|thema|titre|sujet|título|asunto|tittel",
	"description":  "details|omschrijving|beschrijving|beschreibung|descripción|beskrivelse",
	"state":        "state|topic status|issue status|statut|état|estado",
	"topic_type":   "issue type|typ|soort|tipo",
	"priority":     "prio|prioriteit|priorität|priorité|prioridad|prioritet",
	"stage":        "phase|milestone|fase",
	"assigned_to":  "responsible|owner|action by|toegewezen aan|verantwoordelijke|zuständig|verantwortlich|zugewiesen an|assigné à|responsable|ansvarlig",
	"co_assignees": "co-assignee",
	"labels":       "label|tags|tag|étiquettes|etiquetas",
	"discipline":   "trade|vakgebied|gewerk|disziplin|disciplina|fag",
	"due_date":     "due|deadline|target date|vervaldatum|einddatum|fällig|fällig am|fälligkeit|frist|termin|échéance|fecha límite",
	fieldAuthor:    "created by|raised by|reporter|auteur|autor|ersteller|erstellt von",
	fieldCreated:   "created on|created at|date created|date raised|aangemaakt|erstellt|erstellt am|créé le|opprettet",
	// Notes and remarks may be private, so they are not made comments unasked.
	fieldComment: "comments|reply|response|commentaar|kommentar|commentaire|comentario",
}

// squeeze is the form in which headings and list values compare: without case, accents, spaces or punctuation.
func squeeze(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || r != '#' && unicode.IsPunct(r) {
			return -1
		}
		return r
	}, domain.Fold(text))
}

// headings tells which field a heading means.
type headings struct {
	// fields lists those that can be imported, with their labels.
	fields [][2]string
	// exact holds the hub's own headings and the fields' names, and usual what others write.
	exact, usual map[string]string
}

func newHeadings(p *domain.Project) *headings {
	h := &headings{exact: map[string]string{squeeze(snapshotHeading): domain.IgnoreColumn}, usual: map[string]string{}}
	for field, names := range usualHeadings {
		for name := range strings.SplitSeq(names, "|") {
			h.usual[squeeze(name)] = field
		}
	}
	for _, c := range columnsOf(p) {
		_, held := p.Field(c.field)
		if !held && !slices.Contains([]string{fieldNumber, fieldGUID, fieldKey, fieldComment, fieldAuthor, fieldCreated}, c.field) {
			h.exact[squeeze(c.heading)] = domain.IgnoreColumn // the hub works it out
			continue
		}
		h.exact[squeeze(c.heading)], h.usual[squeeze(c.field)] = c.field, c.field
		if c.field == fieldNumber {
			h.fields = append(h.fields, [2]string{fieldNumber, "Number in this project"}, [2]string{fieldReference, "The list's own number"})
		} else {
			h.fields = append(h.fields, [2]string{c.field, c.heading})
		}
	}
	return h
}

// remark is a unit, a format or a zone after a heading.
var remark = regexp.MustCompile(`\s*[(\[]([^()\[\]]*)[)\]]$`)

// field returns what the heading means, or "", and whether it is the hub's own word for that.
func (h *headings) field(heading string) (field string, exact bool) {
	if len(heading) > domain.MaxValue {
		return "", false
	}
	for _, name := range []string{squeeze(heading), squeeze(remark.ReplaceAllString(strings.TrimSpace(heading), ""))} {
		if field, ok := h.exact[name]; ok {
			return field, true
		} else if field, ok := h.usual[name]; ok {
			return field, false
		}
	}
	return "", false
}

// header finds the record with the most known headings and, of equals, the first of the fullest.
func (h *headings) header(records []record) (at, score int) {
	for i, r := range records[:min(len(records), headerSearch+1)] {
		found := map[string]bool{}
		for _, cell := range r.cells {
			if field, _ := h.field(cell); field != "" {
				found[field] = true
			}
		}
		if len(found) > score || len(found) == score && r.filled() > records[at].filled()+score {
			at, score = i, len(found)
		}
	}
	return at, score
}
