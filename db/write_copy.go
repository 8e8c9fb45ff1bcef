package db

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/uptrace/bun/schema"
)

// copyFrom is the number of rows from which COPY, with its extra round trip, beats INSERT.
const copyFrom = 100

// unlessAllNew returns the conflict target, or none if no topic of these can have rows yet.
func unlessAllNew(puts []put, conflict string) string {
	if slices.ContainsFunc(puts, func(p put) bool { return p.before != nil }) {
		return conflict
	}
	return ""
}

// copyable tells whether appendCopyValue writes a field as bun would.
func copyable(f *schema.Field) bool {
	plain := slices.Contains([]reflect.Kind{reflect.String, reflect.Int, reflect.Int64, reflect.Bool}, f.StructField.Type.Kind())
	return (plain || f.StructField.Type == reflect.TypeFor[time.Time]()) && !f.AutoIncrement && f.SQLDefault == ""
}

// copyRows inserts rows by COPY, and tells whether their type allows that.
func copyRows[T any](w *writer, rows []T) (done bool, err error) {
	table := w.tx.Dialect().Tables().Get(reflect.TypeFor[T]())
	var columns []string
	for _, f := range table.Fields {
		if !copyable(f) {
			return false, nil
		}
		columns = append(columns, string(f.SQLName))
	}
	c := copier{ctx: w.ctx, conn: w.conn, into: fmt.Sprintf("%s (%s)", table.SQLName, strings.Join(columns, ", "))}
	for i := range rows {
		row, start := reflect.ValueOf(&rows[i]).Elem(), len(c.rows)
		for _, f := range table.Fields {
			c.rows = appendCopyValue(c.rows, f, row)
		}
		c.rows = slices.Delete(c.rows, start, start+1) // the tab before the first value
		if err := c.endRow(); err != nil {
			return false, err
		}
	}
	return true, c.flush()
}

func appendCopyValue(line []byte, f *schema.Field, row reflect.Value) []byte {
	if f.NullZero && f.HasZeroValue(row) {
		return append(line, "\t\\N"...)
	}
	switch value := f.Value(row); value.Kind() {
	case reflect.String:
		return appendCopyText(line, strings.ToValidUTF8(value.String(), "\uFFFD"))
	case reflect.Bool:
		return strconv.AppendBool(append(line, '\t'), value.Bool())
	case reflect.Struct:
		return value.Addr().Interface().(*time.Time).UTC().AppendFormat(append(line, '\t'), "2006-01-02 15:04:05.999999Z")
	default:
		return strconv.AppendInt(append(line, '\t'), value.Int(), 10)
	}
}
