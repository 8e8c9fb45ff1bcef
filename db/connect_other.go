//go:build !unix

package db

import "net"

func hungUp(net.Conn) bool { return false }
