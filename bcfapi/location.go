package bcfapi

import "bcfhub/domain"

func init() {
	const tag, path = "Places", "/api/v1" + topicPath + "/location"
	register(route{
		method: "GET", path: path, id: "getLocation", tag: tag, summary: "Get a topic's floor and room", reply: location{}, handle: getLocation,
	}, route{
		method: "PUT", path: path, id: "setLocation", tag: tag, summary: "Say where a topic is",
		about: "Give a room_id, a floor_id, or a floor_id and a point. It holds against later viewpoints and models.",
		body:  placing{}, reply: location{}, handle: putLocation,
	}, route{
		method: "DELETE", path: path, id: "deleteLocation", tag: tag, summary: "Let the hub find a topic's place again", reply: location{}, handle: deleteLocation,
	})
}

type placing struct {
	FloorID string    `json:"floor_id" optional:"true"`
	RoomID  string    `json:"room_id" optional:"true" doc:"The id of a BIMJSON Space."`
	Point   []float64 `json:"point,omitempty" doc:"x and y, in metres east and north of the building's point."`
}

type location struct {
	placing
	Floor string   `json:"floor" doc:"As filters have it. Empty for a topic that is on no floor."`
	Room  string   `json:"room"`
	Zones []string `json:"zones"`
	By    string   `json:"located_by,omitempty" enum:"person,elements,viewpoint"`
}

func newLocation(l domain.Location, err error) (any, error) {
	reply := location{placing{FloorID: l.FloorID, RoomID: l.RoomID}, l.Floor, l.Room, orEmpty(l.Zones), string(l.By)}
	if l.Spot != nil {
		reply.Point = []float64{l.Spot.X, l.Spot.Y}
	}
	return reply, err
}

func getLocation(r *request) (any, error) {
	return newLocation(r.store.TopicLocation(r.ctx, r.actor, r.projectID, r.topicRef()))
}

func putLocation(r *request) (any, error) {
	var in placing
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	said := domain.Placing{FloorID: in.FloorID, RoomID: in.RoomID}
	if len(in.Point) == 1 {
		return nil, domain.Errorf(domain.Invalid, "point needs two numbers. Write [x, y].")
	} else if len(in.Point) > 1 {
		said.Spot = &domain.Vector{X: in.Point[0], Y: in.Point[1]}
	}
	return newLocation(r.store.PlaceTopic(r.ctx, r.actor, r.projectID, r.topicRef(), &said))
}

func deleteLocation(r *request) (any, error) {
	return newLocation(r.store.PlaceTopic(r.ctx, r.actor, r.projectID, r.topicRef(), nil))
}
