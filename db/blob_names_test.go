package db_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/uptrace/bun"

	"bcfhub/db"
	"bcfhub/db/dbtest"
	"bcfhub/domain"
)

// notBlobs are the columns that by name or type could name a blob, and have been found not to.
var notBlobs = strings.Fields(`
	account_tokens.token_hash api_keys.secret_hash failed_sign_ins.email_hash invitations.token_hash oauth_clients.secret_hash
	oauth_tokens.hash sessions.token_hash setup_tokens.token_hash users.password_hash users.recovery_codes
	comments.details exchanges.counts exchanges.warnings imported_topics.summary places.point places.tags
	project_unknowns.body projects.extensions projects.settings topics.custom webhook_deliveries.attempts
	element_prints.body meeting_views.look_hash merges.body model_revisions.changes place_choices.choices thumbnails.jpeg topic_tallies.key
`)

// mentions hold the hash of a blob that they never open.
var mentions = []string{"thumbnails.snapshot"}

var blobLike = regexp.MustCompile(`hash|blob|snapshot|cover|picture|image|photo|logo|mesh|attachment|(^|_)(file|pdf)$`)

func TestEveryColumnThatCanNameBlobsIsListed(t *testing.T) {
	t.Parallel()
	h := newLivedIn(t, dbtest.URL(t))
	sql := dbtest.SQL(t, h.url)
	var stored []string
	for entry, err := range h.Blobs().List(t.Context()) {
		wantCode(t, err, "")
		stored = append(stored, entry.Hash)
	}
	var columns []struct{ Table, Name, Type string }
	wantCode(t, sql.NewRaw(`
		SELECT table_name AS table, column_name AS name, ltrim(udt_name, '_') AS type FROM information_schema.columns
		WHERE table_schema = current_schema() AND table_name NOT LIKE 'river%' AND ltrim(udt_name, '_') IN ('text', 'varchar', 'json', 'jsonb', 'bytea')`,
	).Scan(t.Context(), &columns), "")
	for _, c := range columns {
		var values []string
		wantCode(t, sql.NewRaw("SELECT ?::text FROM ?", bun.Ident(c.Name), bun.Ident(c.Table)).Scan(t.Context(), &values), "")
		name, all := c.Table+"."+c.Name, strings.Join(values, " ")
		names := slices.ContainsFunc(stored, func(hash string) bool { return strings.Contains(all, hash) })
		suspect := c.Type != "text" && c.Type != "varchar" || blobLike.MatchString(c.Name)
		switch listed := slices.Contains(db.BlobColumns(), name); {
		case slices.Contains(mentions, name):
		case names && !listed:
			t.Errorf("%s names blobs. Add it to blobColumns, or they will be deleted and left out of backups.", name)
		case listed && !names:
			t.Errorf("%s is in blobColumns, but is not put to the test. Have newLivedIn fill it.", name)
		case suspect && !listed && !slices.Contains(notBlobs, name):
			t.Errorf("Can %s name a blob? Then add it to blobColumns, and otherwise to notBlobs.", name)
		}
	}
	// Most blobs are named twice, so each column is also tried alone.
	for name, found := range got(db.BlobsByColumn(t.Context(), sql))(t) {
		if !slices.ContainsFunc(found, func(hash string) bool { return slices.Contains(stored, hash) }) {
			t.Errorf("the query for %s finds only %q", name, found)
		}
	}
	// Text that looks like a blob's name is still text.
	lookalike := domain.JSONText(domain.Blob{Hash: strings.Repeat("a", 64), Size: 1})
	got(h.CreateTopic(t.Context(), h.admin, h.project, &domain.Topic{Title: lookalike, ReferenceLinks: []string{lookalike}}))(t)
	if check := wantAllBlobs(t, h.Store); check.Unnamed.Count != 0 || check.Named.Count != len(stored) {
		t.Errorf("of %d blobs that are all in use, the list finds %+v", len(stored), check)
	}
}
