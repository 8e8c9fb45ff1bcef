package db

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"os"
	"path"
	"strings"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"
	"github.com/uptrace/bun/driver/pgdriver"
)

const (
	// pgdriver's socket timeout abandons a statement that then still commits. The server's own
	// timeout must therefore come first.
	statementTimeout = 15 * time.Minute
	socketTimeout    = statementTimeout + time.Minute

	connectTimeout  = 15 * time.Second
	recoveryTimeout = 5 * time.Minute
	maxConnections  = 25
)

// Dial connects as Open does, but migrates nothing. It is for tools that work on whole databases.
func Dial(ctx context.Context, url string) (*bun.DB, error) { return connect(ctx, url) }

// connect opens a pool on the server at rawURL, and checks that the hub can use it.
func connect(ctx context.Context, rawURL string) (*bun.DB, error) {
	return connectBy(ctx, rawURL, newLifeline())
}

// awaitServer is connectBy, but waits for a server that is starting, as after a power cut.
func awaitServer(ctx context.Context, rawURL string, line *lifeline) (*bun.DB, error) {
	const cannotConnectNow = "57P03"
	for start, tries := time.Now(), 0; ; tries++ {
		conn, err := connectBy(ctx, rawURL, line)
		if sent, _ := errors.AsType[pgdriver.Error](err); sent.Field('C') != cannotConnectNow || time.Since(start) > recoveryTimeout {
			return conn, err
		}
		if tries == 0 {
			slog.Warn("waiting for the database", "cause", err)
		}
		waitFor(ctx, 500*time.Millisecond, nil)
	}
}

func connectBy(ctx context.Context, rawURL string, line *lifeline) (*bun.DB, error) {
	connector, tlsOptional, err := newConnector(rawURL)
	if err != nil {
		return nil, err
	}
	config := connector.Config()
	config.Dialer = line.hold(config.Dialer)
	pool := sql.OpenDB(connector)
	pool.SetMaxOpenConns(maxConnections)
	pool.SetMaxIdleConns(maxConnections)
	pool.SetConnMaxIdleTime(5 * time.Minute)

	ctx, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	err = checkServer(ctx, pool)
	if err != nil && strings.Contains(err.Error(), "SSL is not enabled") {
		if tlsOptional {
			config.TLSConfig = nil
			err = checkServer(ctx, pool)
		} else {
			err = errors.New("the server offers no TLS; on a network that you trust, add sslmode=disable to the URL")
		}
	}
	if err != nil {
		_ = pool.Close()
		return nil, fmt.Errorf("cannot use the PostgreSQL database %q at %s: %w", config.Database, config.Addr, err)
	}
	return bun.NewDB(pool, pgdialect.New()), nil
}

func checkServer(ctx context.Context, pool *sql.DB) error {
	var encoding string
	if err := pool.QueryRowContext(ctx, "SHOW server_encoding").Scan(&encoding); err != nil {
		return err
	}
	if encoding != "UTF8" {
		return fmt.Errorf("its encoding is %s; create one with: createdb --encoding=UTF8 --locale=C.UTF-8 --template=template0", encoding)
	}
	return nil
}

// newConnector reads a URL as libpq does where pgdriver differs, except that a remote server's
// certificate is verified unless sslmode says otherwise.
func newConnector(rawURL string) (connector *pgdriver.Connector, tlsOptional bool, err error) {
	u, err := url.Parse(strings.TrimSpace(rawURL))
	if err != nil || u.Scheme != "postgres" && u.Scheme != "postgresql" || u.User != nil && u.User.Username() == "" {
		// The parser's message would repeat the password.
		return nil, false, errors.New("the database URL must look like postgres://user:password@host:5432/database, with special characters percent-encoded")
	}
	query := u.Query()
	take := func(name, otherwise string) string {
		defer query.Del(name)
		if query.Has(name) {
			return query.Get(name)
		}
		return otherwise
	}
	host, port := take("host", u.Hostname()), take("port", u.Port())
	user, password := take("user", ""), take("password", os.Getenv("PGPASSWORD"))
	if take("channel_binding", "") == "require" {
		// pgdriver has no channel binding. A verified certificate guards against the same attack.
		query.Set("sslmode", "verify-full")
	}
	if host == "" {
		host = "localhost"
	}
	if port == "" {
		port = "5432"
	}
	if strings.HasPrefix(host, "/") {
		if !strings.HasPrefix(path.Base(host), ".s.PGSQL.") {
			host = path.Join(host, ".s.PGSQL."+port)
		}
		query.Set("host", host)
		query.Set("sslmode", "disable")
	} else {
		u.Host = net.JoinHostPort(host, port)
	}
	if query.Get("sslmode") == "" {
		query.Set("sslmode", "verify-full")
		if host == "localhost" || net.ParseIP(host).IsLoopback() {
			query.Set("sslmode", "prefer")
		}
	}
	for name, value := range map[string]string{
		"application_name": "bcfhub",
		"timezone":         "UTC",
		"jit":              "off", // compiling costs more than any of the hub's queries
		// Starting a worker takes longer than most searches, and requests already run side by side.
		"max_parallel_workers_per_gather": "0",
		"statement_timeout":               fmt.Sprint(statementTimeout.Milliseconds()),
		// A node that vanishes while it holds a project's lock is found out in half a minute, not in two hours.
		"tcp_keepalives_idle": "15", "tcp_keepalives_interval": "5", "tcp_keepalives_count": "3",
	} {
		if !query.Has(name) {
			query.Set(name, value)
		}
	}
	u.RawQuery = query.Encode()

	opened, err := pgdriver.NewDriver().OpenConnector(u.String())
	if err != nil {
		return nil, false, fmt.Errorf("the database URL is not usable: %w", err)
	}
	connector = opened.(*pgdriver.Connector)
	config := connector.Config()
	if user != "" {
		config.User = user
	}
	if config.Password == "" {
		config.Password = password
	}
	config.ReadTimeout, config.WriteTimeout = socketTimeout, socketTimeout
	config.BufferSize = 64 << 10
	config.EnableTracing = false
	// Or each pooled connection would fail one request after the database has restarted.
	config.ResetSessionFunc = func(_ context.Context, conn *pgdriver.Conn) error {
		if hungUp(conn.Conn()) {
			return driver.ErrBadConn
		}
		return nil
	}
	// With so long a socket timeout, it is keep-alive that notices a server that has vanished.
	config.Dialer = (&net.Dialer{Timeout: max(config.DialTimeout, 0), KeepAlive: 15 * time.Second}).DialContext
	return connector, query.Get("sslmode") == "prefer" || query.Get("sslmode") == "allow", nil
}

func init() { pgdriver.Logger = driverLog{} }

// driverLog keeps pgdriver's remarks, which it also returns as errors, from breaking up a JSON log.
type driverLog struct{}

func (driverLog) Printf(ctx context.Context, format string, args ...any) {
	slog.DebugContext(ctx, fmt.Sprintf(format, args...))
}
