package web

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/views"
)

// maxFacetValues is the most values that a facet's menu takes from topics, beyond the project's list.
const maxFacetValues = 100

// facetExtras add the choices of further domain.Facets. A feature appends its own in init.
var facetExtras []func(*Server, *fiber.Ctx, map[string][]string) error

// facetChoices gives the values that each facet offers, by its parameter.
func (s *Server) facetChoices(c *fiber.Ctx) (map[string][]string, error) {
	p := project(c)
	list, err := members(c)
	if err != nil {
		return nil, err
	}
	elements, err := s.store.ElementChoices(c.UserContext(), actor(c), p.ID)
	if err != nil {
		return nil, err
	}
	people := p.Assignees(list)
	choices := map[string][]string{
		"model": elements.Models, "storey": elements.Storeys, "class": elements.Classes,
		"status": p.StateNames(), "type": p.Extensions.Types, "priority": p.Extensions.Priorities,
		"assignee": people, "co_assignee": people, "author": people,
		"label": p.Extensions.Labels, "stage": p.Extensions.Stages, "discipline": p.Settings.Disciplines,
	}
	for _, f := range p.Settings.Custom {
		choices[domain.CustomPrefix+f.Key] = f.Choices
	}
	for _, add := range facetExtras {
		if err := add(s, c, choices); err != nil {
			return nil, err
		}
	}
	return choices, nil
}

// countFacets counts the values of the facet whose menu the page script says is open: each count
// is a pass over the topics, which fifteen closed menus are not worth. Without the script, it does
// so for the custom text fields, which have no other list of values.
func (s *Server) countFacets(c *fiber.Ctx, list *views.TopicList) error {
	p := project(c)
	list.Counts = map[string]map[string]int{}
	for _, facet := range p.Facets() {
		custom, _ := p.CustomField(facet.Field)
		if facet.Param != c.Get("X-Open-Facet") && (custom.Kind != domain.CustomText || scripted(c)) {
			continue
		}
		others := query(c)
		others.Del(facet.Param)
		filter, err := domain.ParseTopicFilter(others, filterContext(c))
		if err != nil {
			return err
		}
		known := list.Choices[facet.Param]
		values, counts, err := s.countFacet(c, facet, known, filter)
		if err != nil {
			return err
		}
		list.Choices[facet.Param], list.Counts[facet.Param] = values[:min(len(values), len(known)+maxFacetValues)], counts
	}
	return nil
}

// countFacet counts topics by the known values, and appends to those any others that topics have.
func (s *Server) countFacet(c *fiber.Ctx, facet domain.Facet, known []string, filter domain.Expr) (values []string, counts map[string]int, err error) {
	found, err := s.store.TopicCounts(c.UserContext(), actor(c), project(c).ID, filter, facet.Field)
	if err != nil {
		return nil, nil, err
	}
	spelling := map[string]string{"": ""}
	for _, value := range known {
		spelling[strings.ToLower(value)] = value
	}
	for _, value := range known {
		if !facet.OfPeople() {
			spelling[value] = value
		}
	}
	values, counts = slices.Clone(known), map[string]int{}
	for _, key := range slices.Sorted(maps.Keys(found)) {
		value := key
		if facet.OfPeople() {
			value = cmp.Or(project(c).Ties[key], key)
		}
		if _, ok := spelling[value]; !ok {
			values, spelling[value] = append(values, value), value
		}
		counts[spelling[value]] += found[key]
	}
	return values, counts, nil
}
