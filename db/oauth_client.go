package db

import (
	"cmp"
	"context"
	"crypto/subtle"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

// maxUnusedClients bounds what anonymous callers can store. Past it the oldest make room, so that
// a flood of registrations cannot shut the route for others.
const maxUnusedClients = 1000

type clientRow struct {
	bun.BaseModel `bun:"table:oauth_clients,alias:c"`

	ID             string `bun:",pk"`
	SecretHash     string `bun:",nullzero"`
	Name           string
	Description    string
	URL            string   `bun:"url"`
	RedirectURIs   []string `bun:"redirect_uris,array"`
	SelfRegistered bool
	CreatedAt      time.Time
	Users          int `bun:",scanonly"`
}

func (row clientRow) client() domain.Client {
	return domain.Client{
		ID: row.ID, Name: row.Name, Description: row.Description, URL: row.URL, RedirectURIs: row.RedirectURIs,
		Public: row.SecretHash == "", SelfRegistered: row.SelfRegistered, Created: row.CreatedAt.UTC(), Users: row.Users,
	}
}

// hashClientSecret salts with the id, since a tool's maker may have chosen the secret.
func hashClientSecret(id, secret string) string { return hashSecret(id + "\n" + secret) }

// RegisterClient stores a client that introduces itself. It returns the client with its new id, and
// its secret unless it is Public.
func (s *Store) RegisterClient(ctx context.Context, c domain.Client) (domain.Client, string, error) {
	if err := s.spend(ctx, registrationsByPeer, network(ctx)); err != nil {
		return c, "", err
	}
	c.ID, c.SelfRegistered = "", true
	c, secret, err := s.insertClient(ctx, c, "")
	if err == nil {
		_, err = s.db.ExecContext(ctx, `
			DELETE FROM oauth_clients WHERE NOT used AND id IN (
				SELECT id FROM oauth_clients WHERE self_registered AND NOT used ORDER BY created_at DESC OFFSET ?)`, maxUnusedClients)
	}
	return c, secret, err
}

// AddClient lets an admin enter a client. A tool may bring its id and secret; what is empty is
// made up, except that a Public client has no secret.
func (s *Store) AddClient(ctx context.Context, actor domain.Actor, c domain.Client, secret string) (domain.Client, string, error) {
	if err := requireSiteAdmin(actor, "manage OAuth2 clients"); err != nil {
		return c, "", err
	}
	if c.Public && secret != "" {
		return c, "", domain.Errorf(domain.Invalid, "A public client has no secret. Clear the secret, or untick public.")
	}
	c.SelfRegistered = false
	return s.insertClient(ctx, c, secret)
}

func (s *Store) insertClient(ctx context.Context, c domain.Client, secret string) (domain.Client, string, error) {
	if err := c.Validate(); err != nil {
		return c, "", err
	}
	row := clientRow{
		ID: cmp.Or(c.ID, domain.NewGUID()), Name: strings.TrimSpace(c.Name), Description: c.Description, URL: c.URL,
		RedirectURIs: c.RedirectURIs, SelfRegistered: c.SelfRegistered, CreatedAt: domain.Instant(time.Now()),
	}
	if !c.Public {
		secret = cmp.Or(secret, newSecret())
		row.SecretHash = hashClientSecret(row.ID, secret)
	}
	result, err := s.db.NewInsert().Model(&row).On("CONFLICT DO NOTHING").Returning("NULL").Exec(ctx)
	if err != nil {
		return c, "", err
	}
	if n, err := result.RowsAffected(); err != nil || n == 0 {
		return c, "", cmp.Or(err, domain.Errorf(domain.Conflict, "A client with the id %q exists. Remove it first, or choose another id.", row.ID))
	}
	return row.client(), secret, nil
}

// Clients lists every client for an admin: those entered by hand first, then by name.
func (s *Store) Clients(ctx context.Context, actor domain.Actor) ([]domain.Client, error) {
	if err := requireSiteAdmin(actor, "manage OAuth2 clients"); err != nil {
		return nil, err
	}
	var rows []clientRow
	err := s.db.NewSelect().Model(&rows).ColumnExpr("?TableColumns").
		ColumnExpr("(SELECT count(DISTINCT user_id) FROM oauth_grants WHERE client_id = c.id AND expires_at > now()) AS users").
		OrderExpr("c.self_registered, NOT c.used, lower(c.name), c.created_at").Scan(ctx)
	clients := make([]domain.Client, len(rows))
	for i, row := range rows {
		clients[i] = row.client()
	}
	return clients, err
}

// RemoveClient lets an admin delete a client, which signs it out for all users.
func (s *Store) RemoveClient(ctx context.Context, actor domain.Actor, id string) error {
	if err := requireSiteAdmin(actor, "manage OAuth2 clients"); err != nil {
		return err
	}
	if _, err := s.findClient(ctx, id); err != nil {
		return err
	}
	_, err := s.db.ExecContext(ctx, "DELETE FROM oauth_clients WHERE id = ?", id)
	return err
}

// Client returns one client. Nothing in it is secret.
func (s *Store) Client(ctx context.Context, id string) (domain.Client, error) {
	row, err := s.findClient(ctx, id)
	return row.client(), err
}

// AuthenticateClient returns the client if the secret is its own, or it is Public. Otherwise the
// error is Unauthorized.
func (s *Store) AuthenticateClient(ctx context.Context, id, secret string) (domain.Client, error) {
	row, err := s.findClient(ctx, id)
	wrong := row.SecretHash != "" && subtle.ConstantTimeCompare([]byte(row.SecretHash), []byte(hashClientSecret(id, secret))) == 0
	if wrong || domain.CodeOf(err) == domain.NotFound {
		return domain.Client{}, domain.Errorf(domain.Unauthorized, "The client id or secret is wrong. Register the tool, or ask an admin to enter it at /admin/clients.")
	}
	return row.client(), err
}

func (s *Store) findClient(ctx context.Context, id string) (clientRow, error) {
	var rows []clientRow
	if domain.CheckText("", id, domain.MaxValue) == nil {
		if err := s.db.NewSelect().Model(&rows).Where("c.id = ?", id).Scan(ctx); err != nil {
			return clientRow{}, err
		}
	}
	if len(rows) == 0 {
		return clientRow{}, domain.Errorf(domain.NotFound, "The hub knows no tool with the client id %.100q. Ask an admin to enter it at /admin/clients.", id)
	}
	return rows[0], nil
}
