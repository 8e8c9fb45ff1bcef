package sheet

import (
	"strconv"
	"strings"

	"github.com/google/uuid"

	"bcfhub/domain"
)

// identities works out which topic each row means.
type identities struct {
	*reading
	byGUID   map[string]*domain.Topic
	byNumber map[string]*domain.Topic
	// derived holds, by row, the GUID that a row gets if it names no topic. It is the same at each
	// import, so that a list which is sent again makes no twins.
	derived map[int]string
}

func (r *reading) identify(topics []*domain.Topic) *identities {
	ids := &identities{r, map[string]*domain.Topic{}, map[string]*domain.Topic{}, map[int]string{}}
	for _, t := range topics {
		ids.byGUID[t.GUID], ids.byNumber[strconv.FormatInt(t.Number, 10)] = t, t
	}
	seen := map[string]int{}
	for _, rec := range r.records {
		name := ids.number(rec) + "\x00" + domain.Fold(r.cell(rec, "title"))
		seen[name]++
		ids.derived[rec.row] = derivedGUID(r.project.ID, name, strconv.Itoa(seen[name]))
	}
	if r.has(fieldNumber) && r.has("title") && !ids.numbersAreOurs() && !r.numbersChosen {
		for i, c := range r.Columns {
			if c.Field == fieldNumber && !r.has(fieldReference) {
				r.assign(i, fieldReference)
			} else if c.Field == fieldNumber {
				r.assign(i, domain.IgnoreColumn)
			}
		}
		delete(r.at, fieldNumber)
	}
	return ids
}

func derivedGUID(parts ...string) string {
	return uuid.NewSHA1(uuid.NameSpaceURL, []byte("bcfhub:sheet:"+strings.Join(parts, "\x00"))).String()
}

func (r *reading) cell(rec record, field string) string {
	if !r.has(field) {
		return ""
	}
	return cellAt(rec.cells, r.at[field])
}

// number is the row's number, be it the project's or the list's own.
func (ids *identities) number(rec record) string {
	cell := ids.cell(rec, fieldNumber)
	if cell == "" {
		cell = ids.cell(rec, fieldReference)
	}
	cell = strings.TrimPrefix(domain.Fold(cell), "#")
	if whole, _, _ := strings.Cut(cell, "."); whole != "" && strings.Trim(whole, "0123456789") == "" {
		if plain, ok := readNumber(cell, decimalPoint); ok && !strings.Contains(plain, ".") {
			return plain
		}
	}
	return cell
}

// numbersAreOurs tells the project's numbers from those of somebody's own list, which also start
// at 1: most of the rows must have the title of the topic whose number they bear.
func (ids *identities) numbersAreOurs() bool {
	var same, other int
	for _, rec := range ids.records {
		t, title := ids.byNumber[ids.number(rec)], ids.cell(rec, "title")
		if t == nil || ids.byGUID[ids.derived[rec.row]] != nil {
			continue
		}
		if guid := ids.cell(rec, fieldGUID); domain.IsGUID(guid) {
			if domain.CanonicalGUID(guid) == t.GUID {
				same++
			}
		} else if title == "" || domain.Fold(title) == domain.Fold(t.Title) {
			same++
		} else {
			other++
		}
	}
	if other > 0 && same <= other && ids.numbersChosen {
		ids.warn(0, "Column %s is read as the project's numbers, so %d topics get other titles. If the numbers are the list's own, match it to that (reference).",
			letter(ids.at[fieldNumber]), other)
	} else if other > 0 && same <= other {
		ids.warn(0, "The numbers in column %s are taken as the list's own, since the project's topics of these numbers have other titles. "+
			"To change those topics instead, match the column to the field number.", letter(ids.at[fieldNumber]))
	}
	return same > other
}

// guid returns the GUID of the topic that a row means, or "" if the row must be left out.
func (ids *identities) guid(rec record) string {
	guid, cell := ids.derived[rec.row], ids.cell(rec, fieldGUID)
	numbered := ids.byNumber[ids.number(rec)]
	switch {
	case domain.IsGUID(cell), ids.byGUID[domain.CanonicalGUID(cell)] != nil:
		guid = domain.CanonicalGUID(cell)
	case ids.byGUID[guid] == nil && numbered != nil && ids.cell(rec, fieldNumber) != "":
		guid = numbered.GUID
	case cell != "":
		ids.warn(rec.row, "%q is not a GUID, and is ignored.", brief(cell))
	}
	if title := ids.cell(rec, "title"); ids.byGUID[guid] == nil && (title == "" || domain.CheckText("", title, domain.MaxValue) != nil || cellError.MatchString(title)) {
		ids.warn(rec.row, "This row is left out: it matches no topic, and has no title of up to %d characters for a new one.", domain.MaxValue)
		return ""
	}
	return guid
}
