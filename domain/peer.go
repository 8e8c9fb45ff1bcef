package domain

import (
	"context"
	"net/netip"
)

// Peer is the other end of a request.
type Peer struct {
	// Address is the network address, and Agent the User-Agent header.
	Address, Agent string
}

// Network is what limits by address count against. One IPv6 subscriber holds a whole /64.
func (p Peer) Network() string {
	address, err := netip.ParseAddr(p.Address)
	if err != nil {
		return p.Address
	}
	if address = address.Unmap(); address.Is4() {
		return address.String()
	}
	return netip.PrefixFrom(address.WithZone(""), 64).Masked().String()
}

type peerKey struct{}

// WithPeer marks ctx as serving peer, for rate limits and the audit log.
func WithPeer(ctx context.Context, peer Peer) context.Context {
	return context.WithValue(ctx, peerKey{}, peer)
}

// PeerOf returns what WithPeer was given. On the command line that is nothing.
func PeerOf(ctx context.Context) Peer {
	peer, _ := ctx.Value(peerKey{}).(Peer)
	return peer
}
