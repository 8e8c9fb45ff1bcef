package db

import (
	"bytes"
	"context"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/driver/pgdriver"
)

// copier sends rows in COPY's text format, a batch at a time. Nothing can then fail in the middle
// of a COPY, which pgdriver could not abort.
type copier struct {
	ctx  context.Context
	conn bun.Conn
	into string
	rows []byte
}

func appendCopyText[T string | []byte](row []byte, text T) []byte {
	row = append(row, '\t')
	for i := range len(text) {
		switch text[i] {
		case '\\':
			row = append(row, `\\`...)
		case '\t':
			row = append(row, `\t`...)
		case '\n':
			row = append(row, `\n`...)
		case '\r':
			row = append(row, `\r`...)
		default:
			row = append(row, text[i])
		}
	}
	return row
}

func (c *copier) endRow() error {
	if c.rows = append(c.rows, '\n'); len(c.rows) < 1<<20 {
		return nil
	}
	return c.flush()
}

func (c *copier) flush() error {
	if len(c.rows) == 0 {
		return nil
	}
	_, err := pgdriver.CopyFrom(c.ctx, c.conn, bytes.NewReader(c.rows), "COPY "+c.into+" FROM STDIN")
	c.rows = c.rows[:0]
	return err
}
