//go:build unix

package db

import (
	"crypto/tls"
	"errors"
	"net"
	"syscall"
)

// hungUp tells, without waiting, whether the server has left an idle connection. It has nothing
// to say on one but goodbye.
func hungUp(conn net.Conn) (gone bool) {
	if secure, ok := conn.(*tls.Conn); ok {
		conn = secure.NetConn()
	}
	if held, ok := conn.(*lineConn); ok {
		conn = held.Conn
	}
	socket, ok := conn.(syscall.Conn)
	if !ok {
		return false
	}
	raw, err := socket.SyscallConn()
	if err == nil {
		err = raw.Control(func(fd uintptr) {
			// Go's sockets never block.
			_, _, err := syscall.Recvfrom(int(fd), make([]byte, 1), syscall.MSG_PEEK)
			gone = !errors.Is(err, syscall.EAGAIN)
		})
	}
	return gone || err != nil
}
