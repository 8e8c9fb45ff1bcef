package transport

import (
	"crypto/tls"
	"fmt"
	"log/slog"
	"net"
	"os"
	"strings"
	"sync"

	"github.com/gofiber/fiber/v2"
)

// Certificate is a pair of PEM files. It is read again when either changes, so that a renewal
// needs no restart.
type Certificate struct {
	certFile, keyFile string

	mu      sync.Mutex
	stamp   string
	current *tls.Certificate
}

// LoadCertificate fails unless the files hold a certificate and its key.
func LoadCertificate(certFile, keyFile string) (*Certificate, error) {
	c := &Certificate{certFile: certFile, keyFile: keyFile}
	return c, c.reload()
}

// Current returns the newest pair that could be read. While only one of the files has been
// replaced, that is the one before.
func (c *Certificate) Current() *tls.Certificate {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := c.reload(); err != nil {
		slog.Warn("the earlier certificate stays in use", "error", err)
	}
	return c.current
}

func (c *Certificate) reload() error {
	var stamp string
	for _, name := range []string{c.certFile, c.keyFile} {
		// Opened, so that mending a file's permissions counts as a change too.
		if file, err := os.Open(name); err == nil {
			if info, err := file.Stat(); err == nil {
				stamp += fmt.Sprintln(info.ModTime(), info.Size())
			}
			_ = file.Close()
		}
	}
	if c.current != nil && stamp == c.stamp {
		return nil
	}
	c.stamp = stamp
	pair, err := tls.LoadX509KeyPair(c.certFile, c.keyFile)
	if err != nil {
		return fmt.Errorf("cannot use %s and %s as a PEM certificate chain and its key: %w", c.certFile, c.keyFile, err)
	}
	c.current = &pair
	return nil
}

// Listener speaks TLS on inner's connections.
func (c *Certificate) Listener(inner net.Listener) net.Listener {
	return tls.NewListener(inner, &tls.Config{
		MinVersion: tls.VersionTLS12, NextProtos: []string{"http/1.1"},
		GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return c.Current(), nil },
	})
}

// Secure tells whether clients reach the hub by HTTPS, be it the hub's own or a proxy's.
func Secure(c *fiber.Ctx) bool { return strings.HasPrefix(BaseURL(c), "https:") }

// secureHeaders leaves subdomains out of HSTS: they are not the hub's to decide on.
func secureHeaders(c *fiber.Ctx) {
	c.Set(fiber.HeaderXContentTypeOptions, "nosniff")
	if Secure(c) {
		c.Set(fiber.HeaderStrictTransportSecurity, "max-age=31536000")
	}
}
