//go:build unix

package db_test

import (
	"io"
	"net"
	"net/url"
	"testing"

	"github.com/uptrace/bun/driver/pgdriver"

	"bcfhub/db/dbtest"
)

// Over TCP, unlike a Unix socket, writing to a peer that has gone succeeds. So this goes by a relay.
func TestPoolRecoversFromADatabaseRestart(t *testing.T) {
	t.Parallel()
	direct := dbtest.URL(t)
	admin := dbtest.SQL(t, direct)
	connector, err := admin.Conn(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	var target net.Addr
	_ = connector.Raw(func(conn any) error { target = conn.(*pgdriver.Conn).Conn().RemoteAddr(); return nil })
	_ = connector.Close()
	u, _ := url.Parse(direct)
	address := target.String()
	if target.Network() == "unix" { // whose own name for itself may hold only in the server's process
		address = u.Query().Get("host")
	}

	relay, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer relay.Close()
	ended := make(chan struct{}, 8)
	go func() {
		for client, err := relay.Accept(); err == nil; client, err = relay.Accept() {
			server, err := net.Dial(target.Network(), address)
			if err != nil {
				_ = client.Close()
				continue
			}
			go func() { _, _ = io.Copy(server, client); _ = server.Close() }()
			go func() { _, _ = io.Copy(client, server); _ = client.Close(); ended <- struct{}{} }()
		}
	}()
	u.Host, u.RawQuery = relay.Addr().String(), "sslmode=disable"
	pool := dbtest.SQL(t, u.String())
	backend := func() (pid int) {
		if err := pool.QueryRow("SELECT pg_backend_pid()").Scan(&pid); err != nil {
			t.Fatal(err)
		}
		return pid
	}
	first := backend()
	if backend() != first {
		t.Error("a sound connection was not used again")
	}
	if _, err := admin.Exec("SELECT pg_terminate_backend(?)", first); err != nil {
		t.Fatal(err)
	}
	<-ended
	if backend() == first {
		t.Error("the connection was not replaced")
	}
}
