package webhook

import (
	"net/netip"
	"strings"
	"testing"
)

// These addresses are only compared. Nothing connects to them.
func TestPermittedAddresses(t *testing.T) {
	for _, c := range []struct {
		addresses, allowed string
		want               bool
	}{
		{"93.184.216.34 172.32.0.1 100.128.0.1 2606:2800:220:1::1 ::ffff:93.184.216.34 64:ff9b::5db8:d822", "", true},
		{"127.0.0.1 127.9.9.9 ::1 0.0.0.0 0.1.2.3 ::", "", false},
		{"10.0.0.1 172.16.0.1 172.31.255.255 192.168.1.1 100.64.0.1 fc00::1 fd12::1 fec0::1", "", false},
		{"169.254.0.1 169.254.255.254 fe80::1 fe80::1%eth0", "", false},
		{"224.0.0.1 255.255.255.255 240.0.0.1 198.18.0.1 192.0.0.8 ff02::1", "", false},
		{"::ffff:127.0.0.1 ::ffff:10.0.0.1 ::10.0.0.1 64:ff9b::a00:1 64:ff9b:1::1 2002:a00:1:: 2001::1", "", false},
		{"10.1.2.3 ::ffff:10.1.2.3 93.184.216.34", "10.1.0.0/16", true},
		{"10.2.0.1 127.0.0.1", "10.1.0.0/16", false},
	} {
		for address := range strings.FieldsSeq(c.addresses) {
			if got := permitted(netip.MustParseAddr(address), prefixes(strings.Fields(c.allowed)...)); got != c.want {
				t.Errorf("%s with %q allowed: got %v", address, c.allowed, got)
			}
		}
	}
}
