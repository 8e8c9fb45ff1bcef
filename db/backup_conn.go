package db

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"net"
	"strings"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/driver/pgdriver"
)

// bulkConn is a connection of its own, for moving whole tables however long that takes.
type bulkConn struct {
	bun.Conn
	// socket is closed to end a COPY early, which pgdriver has no way to do.
	socket net.Conn
}

func withBulkConn(ctx context.Context, url string, use func(bulkConn) error) error {
	pool, err := connect(ctx, url)
	if err != nil {
		return err
	}
	defer func() { _ = pool.Close() }()
	var c bulkConn
	if c.Conn, err = pool.Conn(ctx); err != nil {
		return err
	}
	defer discard(c.Conn)
	if err := c.Raw(func(conn any) error { c.socket = conn.(*pgdriver.Conn).Conn(); return nil }); err != nil {
		return err
	}
	defer context.AfterFunc(ctx, func() { _ = c.socket.Close() })()
	// The forms of values must not depend on either server's settings.
	if _, err = c.ExecContext(ctx, `SET statement_timeout = 0; SET lock_timeout = 0; SET client_encoding = 'UTF8';
		SET DateStyle = 'ISO, MDY'; SET IntervalStyle = postgres; SET extra_float_digits = 3`); err == nil {
		err = use(c)
	}
	if err != nil {
		return cmp.Or(ctx.Err(), err)
	}
	return nil
}

func copyTarget(table BackupTable) string {
	quote := func(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }
	columns := make([]string, len(table.Columns))
	for i, column := range table.Columns {
		columns[i] = quote(column)
	}
	return "COPY " + quote(table.Name) + " (" + strings.Join(columns, ", ") + ")"
}

func (c bulkConn) copyOut(ctx context.Context, table BackupTable, to io.Writer) (rows int64, err error) {
	out := &copyWriter{to: to, socket: c.socket}
	buffered := bufio.NewWriterSize(out, 256<<10)
	result, err := pgdriver.CopyTo(ctx, c.Conn, buffered, copyTarget(table)+" TO STDOUT")
	if err := cmp.Or(out.err, err); err != nil {
		return 0, err
	}
	if err := buffered.Flush(); err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

type copyWriter struct {
	to     io.Writer
	socket net.Conn
	err    error
}

func (w *copyWriter) Write(p []byte) (int, error) {
	// pgdriver sets one deadline for the whole COPY. While rows come, it is put off.
	if _, w.err = w.to.Write(p); w.err == nil {
		w.err = w.socket.SetReadDeadline(time.Now().Add(socketTimeout))
	}
	if w.err != nil {
		_ = w.socket.Close()
	}
	// pgdriver would lose its place in the stream over an error. It meets the closed socket instead.
	return len(p), nil
}

func (c bulkConn) copyIn(ctx context.Context, table BackupTable, from io.Reader) (rows int64, err error) {
	result, err := pgdriver.CopyFrom(ctx, c.Conn, from, copyTarget(table)+" FROM STDIN")
	if err != nil {
		_ = c.socket.Close()
		return 0, err
	}
	return result.RowsAffected()
}
