// Package db keeps the hub's data in PostgreSQL and a blob store. The Store owns transactions and
// permission: every method takes the actor that asks.
package db

import (
	"context"
	"errors"

	"github.com/uptrace/bun"

	"bcfhub/db/blob"
)

// Store is the hub's data. It is safe for concurrent use.
type Store struct {
	db    *bun.DB
	blobs blob.Store
}

// Open connects to the database at url and brings its schema up to date.
func Open(ctx context.Context, url string, blobs blob.Store) (*Store, error) {
	conn, err := connect(ctx, url)
	if err != nil {
		return nil, err
	}
	if err := migrate(ctx, conn); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return &Store{db: conn, blobs: blobs}, nil
}

// Close ends the database connections.
func (s *Store) Close() error { return s.db.Close() }

// Ping tells whether the database answers.
func (s *Store) Ping(ctx context.Context) error { return s.db.PingContext(ctx) }

// Blobs is where bytes go before the row that names them is written.
func (s *Store) Blobs() blob.Store { return s.blobs }
