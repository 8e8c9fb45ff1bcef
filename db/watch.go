package db

import (
	"context"
	"slices"

	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// A node reads a project's news once for all its sockets, as the hub itself, and then tells each
// socket the part that its Sight allows.

// Sight is the part of an actor's Access that decides which topics exist for them.
type Sight struct {
	all   bool
	teams []string
}

// Allows tells whether a topic that is restricted to those teams, or to none, may be seen.
func (s Sight) Allows(restrictedTo []string) bool {
	return len(restrictedTo) == 0 || s.all || slices.ContainsFunc(s.teams, func(id string) bool { return slices.Contains(restrictedTo, id) })
}

// Sights returns the Sight of each actor in a project, in two queries however many they are. It
// is nil for one who may no longer see the project, or whose session has ended.
func (s *Store) Sights(ctx context.Context, projectID string, actors []domain.Actor) ([]*Sight, error) {
	alive, err := s.checkSessions(ctx, actors)
	if err != nil {
		return nil, err
	}
	ids := make([]string, len(actors))
	for i, actor := range actors {
		ids[i] = actor.User.ID
	}
	var rows []struct {
		ID    string
		Admin bool
		Role  domain.Role
		Teams []string `bun:",array"`
	}
	if err := s.db.NewRaw(`
		SELECT u.id, u.admin, m.role, ARRAY(
			SELECT team_id FROM team_members JOIN teams ON teams.id = team_id WHERE user_id = u.id AND teams.project_id = ?0) AS teams
		FROM users AS u LEFT JOIN members AS m ON m.user_id = u.id AND m.project_id = ?0
		WHERE u.id = ANY(?1::uuid[]) AND u.deactivated IS NULL AND (u.admin OR m.role IS NOT NULL)`,
		projectID, pgdialect.Array(slices.Compact(slices.Sorted(slices.Values(ids))))).Scan(ctx, &rows); err != nil {
		return nil, err
	}
	byUser := make(map[string]*Sight, len(rows))
	for _, row := range rows {
		byUser[row.ID] = &Sight{all: row.Admin || domain.Access{Role: row.Role}.SeesAll(), teams: row.Teams}
	}
	sights := make([]*Sight, len(actors))
	for i, actor := range actors {
		if alive[i] {
			sights[i] = byUser[actor.User.ID]
		}
	}
	return sights, nil
}

// Stretch is what a project's log holds after some event.
type Stretch struct {
	// Last is the number of the newest event.
	Last int64
	// Project says that something other than topics changed, such as who is in which team.
	Project bool
	// Restricted says that a restricted topic changed.
	Restricted bool

	parts []stretchPart
	// blinded holds the IDs of the users for whom a topic has vanished.
	blinded []string
}

// stretchPart sums up the events that the same people may see.
type stretchPart struct {
	RestrictedTo []string `bun:",array"`
	Last         int64
	// Document marks the events about documents. They are left out, since some are hidden, and a
	// topic that gains one has an event of its own.
	Document bool
	// Topics holds 0 for an event about the project.
	Topics []int64 `bun:",array"`
}

// Stretch reads a project's log after the event with the given number.
func (s *Store) Stretch(ctx context.Context, projectID string, after int64) (*Stretch, error) {
	stretch := &Stretch{Last: after}
	if err := s.db.NewRaw(`
		SELECT nullif(t.restricted_to, '{}') AS restricted_to, e.kind = ? AS document, max(e.number) AS last,
			(array_agg(DISTINCT coalesce(t.number, 0) ORDER BY coalesce(t.number, 0)))[:?] AS topics
		FROM events AS e LEFT JOIN topics AS t ON t.id = e.topic_id
		WHERE e.project_id = ? AND e.number > ? GROUP BY 1, 2`,
		domain.DocumentCreated, maxChangedTopics+1, projectID, after).Scan(ctx, &stretch.parts); err != nil {
		return nil, err
	}
	for _, part := range stretch.parts {
		stretch.Last = max(stretch.Last, part.Last)
		stretch.Project = stretch.Project || !part.Document && part.Topics[0] == 0
		stretch.Restricted = stretch.Restricted || len(part.RestrictedTo) > 0
	}
	if !stretch.Restricted {
		return stretch, nil
	}
	return stretch, s.db.NewRaw("SELECT DISTINCT user_id FROM topic_sight WHERE project_id = ? AND event > ? AND event <= ? AND NOT sees",
		projectID, after, stretch.Last).Scan(ctx, &stretch.blinded)
}

// For is what ChangedBetween would tell one user of the stretch. Its Event is 0 if that is nothing.
// Unless the stretch is Restricted, it is the same for all.
func (s *Stretch) For(userID string, sight Sight) Changed {
	var changed Changed
	for _, part := range s.parts {
		if !part.Document && sight.Allows(part.RestrictedTo) {
			changed = changed.Plus(Changed{Event: part.Last, Topics: part.Topics})
		}
	}
	if slices.Contains(s.blinded, userID) {
		changed = changed.Plus(Changed{Event: s.Last, Project: true})
	}
	return changed
}

// Plus sums up two stretches as one.
func (c Changed) Plus(other Changed) Changed {
	sum := Changed{Event: max(c.Event, other.Event), Project: c.Project || other.Project, Topics: []int64{}}
	for _, number := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(c.Topics, other.Topics)))) {
		if number == 0 || len(sum.Topics) == maxChangedTopics {
			sum.Project = true
		} else {
			sum.Topics = append(sum.Topics, number)
		}
	}
	return sum
}

// Restrictions returns, by number, the teams to which each of some topics is restricted. Those
// that do not exist, or are deleted, are left out.
func (s *Store) Restrictions(ctx context.Context, projectID string, numbers []int64) (map[int64][]string, error) {
	var rows []struct {
		Number       int64
		RestrictedTo []string `bun:",array"`
	}
	err := s.db.NewRaw("SELECT number, restricted_to FROM topics WHERE project_id = ? AND number = ANY(?::bigint[]) AND deleted IS NULL",
		projectID, pgdialect.Array(numbers)).Scan(ctx, &rows)
	restrictions := make(map[int64][]string, len(rows))
	for _, row := range rows {
		restrictions[row.Number] = row.RestrictedTo
	}
	return restrictions, err
}
