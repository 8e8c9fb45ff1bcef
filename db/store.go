// Package db keeps the hub's data in PostgreSQL and a blob store. The Store owns transactions and
// permission: a method takes the actor that asks, unless it signs somebody in or serves the hub itself.
package db

import (
	"context"
	"errors"

	"github.com/uptrace/bun"

	"bcfhub/db/blob"
)

// Store is the hub's data. It is safe for concurrent use.
type Store struct {
	db       *bun.DB
	prepared *preparedPool
	blobs    blob.Store

	url    string
	line   *lifeline
	queues writeQueues
	tools  toolMeter
}

// Open connects to the database at url and brings its schema up to date.
func Open(ctx context.Context, url string, blobs blob.Store) (*Store, error) {
	line := newLifeline()
	conn, err := awaitServer(ctx, url, line)
	if err != nil {
		return nil, err
	}
	if err := migrate(ctx, conn); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return &Store{db: conn, prepared: &preparedPool{DB: conn.DB}, blobs: blobs, url: url, line: line}, nil
}

// Close ends the database connections. It does not wait for a statement under way, whose
// transaction the server rolls back.
func (s *Store) Close() error {
	s.line.setCut(true)
	return s.db.Close()
}

// Ping tells whether the database answers.
func (s *Store) Ping(ctx context.Context) error { return s.db.PingContext(ctx) }

// Blobs is where bytes go before the row that names them is written.
func (s *Store) Blobs() blob.Store { return s.blobs }

// deleteOr runs a DELETE, and returns missing if there was nothing to delete.
func (s *Store) deleteOr(ctx context.Context, missing error, query string, args ...any) error {
	result, err := s.db.ExecContext(ctx, query, args...)
	if err != nil {
		return err
	}
	if n, err := result.RowsAffected(); err != nil || n > 0 {
		return err
	}
	return missing
}
