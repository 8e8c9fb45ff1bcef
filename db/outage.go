package db

import (
	"database/sql"
	"database/sql/driver"
	"errors"
	"io"
	"net"
	"net/url"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"github.com/uptrace/bun/driver/pgdriver"

	"bcfhub/domain"
)

// A write that fails like this may have been committed a moment before, so none says "nothing was saved".
var (
	errDatabaseAway = domain.Errorf(domain.Unavailable, "The hub cannot reach its database just now. Try again in a moment; if it goes on, tell the hub's admin.")
	errStorageAway  = domain.Errorf(domain.Unavailable, "The hub cannot reach its file storage just now. Try again in a moment; if it goes on, tell the hub's admin.")
	errDatabaseBusy = domain.Errorf(domain.Unavailable, "The hub's database is too busy for this just now. Try again in a moment.")
	errDiskFull     = domain.Errorf(domain.Unavailable, "The hub's disk is full. Ask its admin to free some space, and then try again.")
)

// Outage returns a domain.Unavailable error that names the cause, if err comes of a database or
// disk that is out of service. It returns any other err as it is.
func Outage(err error) error {
	if domain.CodeOf(err) != domain.Internal {
		return err
	}
	sent, _ := errors.AsType[pgdriver.Error](err)
	switch state, severity := sent.Field('C'), sent.Field('V'); {
	case state == "53100" || slices.ContainsFunc(noSpace(), is(err)):
		return errDiskFull
	case strings.HasPrefix(state, "53"), state == "40001", state == "40P01": // out of resources, or lost to another transaction
		return errDatabaseBusy
	case severity == "FATAL", severity == "PANIC", strings.HasPrefix(state, "58"): // it ends the session, or its own files fail it
		return errDatabaseAway
	case state != "":
		return err
	}
	if e, ok := errors.AsType[*url.Error](err); ok && e.Op != "parse" {
		return errStorageAway
	}
	// pgdriver reports a server that has hung up as a bare end of file.
	_, network := errors.AsType[*net.OpError](err)
	if network || slices.ContainsFunc([]error{errSilent, io.EOF, io.ErrUnexpectedEOF, driver.ErrBadConn, sql.ErrConnDone}, is(err)) {
		return errDatabaseAway
	}
	return err
}

func is(err error) func(error) bool {
	return func(target error) bool { return errors.Is(err, target) }
}

// noSpace lists how a write fails on a full disk, at a quota, and at the largest file that is allowed.
func noSpace() []error {
	if runtime.GOOS == "windows" {
		return []error{syscall.Errno(39), syscall.Errno(112)} // ERROR_HANDLE_DISK_FULL and ERROR_DISK_FULL
	}
	return []error{syscall.ENOSPC, syscall.EDQUOT, syscall.EFBIG}
}
