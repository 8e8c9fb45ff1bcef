package domain

import (
	"net/url"
	"slices"
	"strings"
)

// Joined before the name of a field in a query reads a list as one text: its entries in order,
// with commas. So every topic has one value to be shown, sorted and grouped by.
const Joined = "joined."

// Columns lists what a list of topics can show and be sorted by, besides number and title.
func (p *Project) Columns() []Facet {
	columns := slices.DeleteFunc(p.Facets(), func(f Facet) bool { return f.Param == "element" })
	for _, r := range p.Ranges() {
		if _, held := p.Field(r.Field); held || r.Param == "created" || r.Param == "updated" {
			columns = append(columns, r.Facet)
		}
	}
	return columns
}

// FindFacet returns the one of facets that has this parameter.
func FindFacet(facets []Facet, param string) (Facet, bool) {
	if i := slices.IndexFunc(facets, func(f Facet) bool { return f.Param == param }); i >= 0 {
		return facets[i], true
	}
	return Facet{}, false
}

// FacetsNamed finds the facets to group by, by their parameters.
func (p *Project) FacetsNamed(params ...string) ([]Facet, error) {
	all, named := p.Facets(), make([]Facet, len(params))
	for i, param := range params {
		var ok bool
		if named[i], ok = FindFacet(all, param); !ok {
			return nil, Errorf(Invalid, "Topics cannot be grouped by %q. Choose one of the list's filters.", param)
		}
	}
	return named, nil
}

// ranked fields sort in the order of the project's list.
var ranked = map[string]string{"state": "status_rank", "priority": "priority_rank"}

// ParseTopicOrder reads the "sort" parameter: a column's name, with "-" before it to descend.
// Without one, topics come by number. The facet that "group" names comes before either.
func ParseTopicOrder(params url.Values, p *Project) ([]Order, error) {
	var orders []Order
	if name := params.Get("group"); name != "" {
		named, err := p.FacetsNamed(name)
		if err != nil {
			return nil, err
		}
		facet := named[0]
		if rank := ranked[facet.Field]; rank != "" {
			orders = append(orders, Order{Field: rank, UnsetLast: true})
		}
		orders = append(orders, Order{Field: Joined + facet.Field, UnsetLast: true})
	}
	name, desc := strings.CutPrefix(params.Get("sort"), "-")
	column, ok := FindFacet(append(p.Columns(), Facet{Param: "number", Field: "number"}, Facet{Param: "title", Field: "title"}), name)
	switch {
	case name == "":
		return orders, nil
	case !ok:
		return nil, Errorf(Invalid, "Topics cannot be sorted by %q. Choose a column of the list.", name)
	case ranked[column.Field] != "":
		column.Field = ranked[column.Field]
	case slices.Contains(p.Facets(), column):
		column.Field = Joined + column.Field
	}
	return append(orders, Order{Field: column.Field, Desc: desc, UnsetLast: true}), nil
}
