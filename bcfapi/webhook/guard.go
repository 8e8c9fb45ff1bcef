package webhook

import (
	"fmt"
	"net/netip"
	"slices"
	"syscall"
)

var (
	// reserved are the ranges, beyond those that netip knows, that lead to no public host or hide an address within.
	reserved = prefixes("0.0.0.0/8", "100.64.0.0/10", "192.0.0.0/24", "192.0.2.0/24", "192.88.99.0/24", "198.18.0.0/15",
		"198.51.100.0/24", "203.0.113.0/24", "240.0.0.0/4", "2001::/23", "2001:db8::/32", "2002::/16", "3fff::/20",
		"168.63.129.16/32") // public by its number, but the host's own agent on Azure
	globalV6 = netip.MustParsePrefix("2000::/3")
	// nat64 carries an IPv4 address in its last four bytes (RFC 6052).
	nat64 = netip.MustParsePrefix("64:ff9b::/96")
)

func prefixes(texts ...string) []netip.Prefix {
	list := make([]netip.Prefix, len(texts))
	for i, text := range texts {
		list[i] = netip.MustParsePrefix(text)
	}
	return list
}

// permitted tells whether a webhook may connect to an address: a public one, or one that an admin allows.
func permitted(address netip.Addr, allowed []netip.Prefix) bool {
	address = address.Unmap().WithZone("")
	if nat64.Contains(address) {
		address = netip.AddrFrom4([4]byte(address.AsSlice()[12:]))
	}
	holds := func(p netip.Prefix) bool { return p.Contains(address) }
	return slices.ContainsFunc(allowed, holds) ||
		address.IsGlobalUnicast() && !address.IsPrivate() && (address.Is4() || globalV6.Contains(address)) && !slices.ContainsFunc(reserved, holds)
}

// refusedError does not name the address, which would tell how the hub's network resolves a name.
type refusedError struct{}

func (refusedError) Error() string {
	return "The address is private or local. An admin can allow it with --webhook-allow."
}

// guard checks the address that is about to be connected to, so no answer of DNS can get round it.
func guard(allowed []netip.Prefix) func(network, address string, _ syscall.RawConn) error {
	return func(_, address string, _ syscall.RawConn) error {
		target, err := netip.ParseAddrPort(address)
		if err != nil {
			return fmt.Errorf("check the address: %w", err)
		}
		if !permitted(target.Addr(), allowed) {
			return refusedError{}
		}
		return nil
	}
}
