package views

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"

	"bcfhub/domain"
)

func init() {
	icons["plan"] = "M2 2.5h12v11H2zM7 2.5v4M7 9v4.5M10 8h4"
	projectLinks = append(projectLinks, link{order: 35, label: "Plans", icon: "plan", path: "plan", also: []string{"places"}})
}

// placeNode is a place with those in it.
type placeNode struct {
	*domain.PlaceObject
	inside []*placeNode
	// orphan tells that the parent is missing.
	orphan bool
}

// placeTree returns the sites, then the places whose parent is missing.
func placeTree(places []domain.PlaceObject) (roots []*placeNode) {
	nodes, byKey := make([]*placeNode, len(places)), map[[2]string]*placeNode{}
	for i := range places {
		nodes[i] = &placeNode{PlaceObject: &places[i]}
		byKey[[2]string{string(places[i].Type), places[i].ID}] = nodes[i]
	}
	slices.SortStableFunc(nodes, func(a, b *placeNode) int {
		if order := cmp.Or(a.Type.Level()-b.Type.Level(), cmp.Compare(a.elevation(), b.elevation())); order != 0 {
			return order
		}
		return strings.Compare(a.label(), b.label())
	})
	for _, n := range nodes {
		if parent := byKey[[2]string{string(n.Type.Parent()), n.Parent}]; parent != nil {
			parent.inside = append(parent.inside, n)
		} else {
			n.orphan, roots = n.Type != domain.SitePlace, append(roots, n)
		}
	}
	return roots
}

func (n *placeNode) elevation() (metres float64) {
	if number, ok := n.Properties["elevation_to_building"].(interface{ Float64() (float64, error) }); ok {
		metres, _ = number.Float64() // checked when it was read
	}
	return metres
}

func (n *placeNode) label() string {
	label := n.Name
	if number := n.Properties["number"]; number != nil {
		label = fmt.Sprint(number, " ", label)
	}
	return cmp.Or(strings.TrimSpace(label), n.ID)
}

func (n *placeNode) facts() string {
	facts := []string{string(n.Type)}
	if n.Properties["elevation_to_building"] != nil {
		facts = append(facts, fmt.Sprintf("at %+.2f m", n.elevation()))
	}
	if g, flavor := n.Shape(domain.LocalFlavor); g != nil && flavor == domain.LocalFlavor && g.Area() > 0 {
		facts = append(facts, fmt.Sprintf("%.1f m²", g.Area()))
	} else if g != nil && n.Type == domain.BuildingPlace {
		facts = append(facts, fmt.Sprintf("latitude %.5f, longitude %.5f", g.Positions()[0][1], g.Positions()[0][0]))
	}
	return strings.Join(facts, " · ")
}

// placeTypesIn orders the standard's types first.
func placeTypesIn(counts map[domain.PlaceType]int) (types []domain.PlaceType) {
	for _, t := range slices.Concat(domain.PlaceTypes, slices.Sorted(maps.Keys(counts))) {
		if counts[t] > 0 && !slices.Contains(types, t) {
			types = append(types, t)
		}
	}
	return types
}

func placesDownload(ctx context.Context, t domain.PlaceType, flavor domain.Flavor) string {
	return here(ctx, "places", "download") + "?" + url.Values{"type": {string(t)}, "flavor": {string(flavor)}}.Encode()
}

// positionFields gives the name, label and value of each field of a building's position.
func (n *placeNode) positionFields() [][3]string {
	f, latitude, longitude := n.Frame(), "", ""
	if n.Geometry != nil {
		point := n.Geometry.Positions()[0]
		latitude, longitude = exact(point[1]), exact(point[0])
	}
	return [][3]string{
		{"x", "Offset x (m)", exact(f.Offset.X)}, {"y", "Offset y (m)", exact(f.Offset.Y)}, {"z", "Offset z (m)", exact(f.Offset.Z)},
		{"rotation", "Rotation (°)", exact(f.Rotation)}, {"latitude", "Latitude (°)", latitude}, {"longitude", "Longitude (°)", longitude},
	}
}
