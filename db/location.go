package db

import (
	"context"
	"encoding/json"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

func init() {
	for _, name := range []string{"floor", "room"} {
		topicFields[name] = queryField{
			kind: domain.KindList, sql: "x.entry", table: "(SELECT project_id, topic_id, " + name + " AS entry FROM topic_locations WHERE " + name + " <> '')",
		}
	}
	topicFields["zone"] = queryField{kind: domain.KindList, sql: "x.entry", table: "(SELECT project_id, topic_id, entry FROM topic_locations, unnest(zones) AS entry)"}
}

type locationRow struct {
	TopicID   int64          `json:"topic_id"`
	FloorID   string         `json:"floor_id"`
	RoomID    string         `json:"room_id"`
	Floor     string         `json:"floor"`
	Room      string         `json:"room"`
	Zones     []string       `json:"zones" bun:",array"`
	X         *float64       `json:"x"`
	Y         *float64       `json:"y"`
	LocatedBy domain.Locator `json:"located_by"`
}

func newLocationRow(topicID int64, l domain.Location) locationRow {
	row := locationRow{topicID, l.FloorID, l.RoomID, placeText(l.Floor), placeText(l.Room), placeTags(l.Zones), nil, nil, l.By}
	if l.Spot != nil {
		row.X, row.Y = &l.Spot.X, &l.Spot.Y
	}
	return row
}

func (row locationRow) location() domain.Location {
	l := domain.Location{FloorID: row.FloorID, RoomID: row.RoomID, Floor: row.Floor, Room: row.Room, Zones: nilIfEmpty(row.Zones), By: row.LocatedBy}
	if row.X != nil && row.Y != nil {
		l.Spot = &domain.Vector{X: *row.X, Y: *row.Y}
	}
	return l
}

func (r *reader) location(topicID int64) (domain.Location, error) {
	var rows []locationRow
	err := r.tx.NewRaw("SELECT floor_id, room_id, floor, room, zones, x, y, located_by FROM topic_locations WHERE topic_id = ?", topicID).Scan(r.ctx, &rows)
	if len(rows) == 0 {
		return domain.Location{}, err
	}
	return rows[0].location(), err
}

// TopicLocation tells where a topic is.
func (s *Store) TopicLocation(ctx context.Context, actor domain.Actor, projectID string, ref domain.TopicRef) (domain.Location, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return domain.Location{}, err
	}
	id, err := r.topicID(ref)
	if err != nil {
		return domain.Location{}, err
	}
	return r.location(id)
}

// PlaceChoices returns what the topic filter's fields floor, room and zone can be.
func (s *Store) PlaceChoices(ctx context.Context, actor domain.Actor, projectID string) (choices map[string][]string, err error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	var texts []string
	err = s.scanPrepared(ctx, "SELECT choices FROM place_choices WHERE project_id = $1", []any{r.project.ID}, &texts)
	if err != nil || len(texts) == 0 {
		return nil, err
	}
	return choices, json.Unmarshal([]byte(texts[0]), &choices)
}

// located selects the topics that match and have a location, as l.
func (r *reader) located(filter domain.Expr) *bun.SelectQuery {
	return r.matching(filter).Join("JOIN topic_locations AS l ON l.topic_id = t.id AND l.project_id = t.project_id")
}

// locatedCounts is topicCounts for floor or room. It reads only the topics that have a location:
// the others are what is left of the total.
func (r *reader) locatedCounts(filter domain.Expr, column string) (map[string]int, error) {
	var rows []struct {
		Value  string
		Topics int
	}
	located := r.located(filter).Where("l.? <> ''", bun.Ident(column)).ColumnExpr("l.? AS value, count(*) AS topics", bun.Ident(column)).GroupExpr("1")
	err := r.tx.NewRaw("WITH located AS (?) TABLE located UNION ALL SELECT '', ((?) - coalesce(sum(topics), 0))::bigint FROM located",
		located, r.counting(filter)).Scan(r.ctx, &rows)
	counts := make(map[string]int, len(rows))
	for _, row := range rows {
		if row.Topics > 0 {
			counts[row.Value] = row.Topics
		}
	}
	return counts, err
}
