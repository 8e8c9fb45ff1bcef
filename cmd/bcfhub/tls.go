package main

import (
	"errors"
	"net"
	"strings"

	"bcfhub/transport"
)

// tlsFlags let serve speak HTTPS itself.
type tlsFlags struct {
	Cert string `name:"tls-cert" env:"BCFHUB_TLS_CERT" placeholder:"FILE" help:"PEM certificate chain. With it, the hub speaks HTTPS only. A renewed file is used without a restart."`
	Key  string `name:"tls-key" env:"BCFHUB_TLS_KEY" placeholder:"FILE" help:"The certificate's PEM private key."`
}

func (f tlsFlags) check(baseURL string) error {
	if (f.Cert == "") != (f.Key == "") {
		return errors.New("--tls-cert and --tls-key go together; give both, or neither")
	}
	if f.Cert != "" && strings.HasPrefix(baseURL, "http:") {
		return errors.New("with --tls-cert the hub speaks HTTPS only, so --base-url must start with https://")
	}
	return nil
}

func (f tlsFlags) scheme() string {
	if f.Cert != "" {
		return "https"
	}
	return "http"
}

func (f tlsFlags) secure(listener net.Listener) (net.Listener, error) {
	if f.Cert == "" {
		return listener, nil
	}
	certificate, err := transport.LoadCertificate(f.Cert, f.Key)
	if err != nil {
		return listener, err
	}
	return certificate.Listener(listener), nil
}

// inTheClear tells whether passwords would cross a network unencrypted.
func (c *serveCommand) inTheClear() bool {
	host, _, _ := net.SplitHostPort(c.Listen)
	proxied := strings.HasPrefix(c.BaseURL, "https:") || c.BaseURL == "" && len(c.TrustedProxies) > 0
	return c.TLS.Cert == "" && !proxied && !isLoopbackHost(host)
}
