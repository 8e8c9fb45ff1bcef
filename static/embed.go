// Package static embeds and serves the style sheet, the scripts and the images of the pages.
//
// The scripts are there only if static/build.mjs ran before the Go build. The style sheet is
// always there.
package static

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"io/fs"
	"path"
	"strings"
	"sync"

	"github.com/gofiber/fiber/v2"
	"github.com/klauspost/compress/gzip"
)

//go:embed all:dist css public
var embedded embed.FS

var assets = index(embedded)

// A worker runs under the policy of its own script's response, not the page's.
const assetPolicy = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; connect-src 'self'; style-src 'unsafe-inline'"

// asset does its work on first use: most commands never serve one.
type asset struct {
	plain, gzipped func() []byte
	version        func() string
}

func newAsset(read func() []byte) asset {
	plain := sync.OnceValue(read)
	return asset{
		plain: plain,
		version: sync.OnceValue(func() string {
			sum := sha256.Sum256(plain())
			return hex.EncodeToString(sum[:6])
		}),
		gzipped: sync.OnceValue(func() []byte {
			var out bytes.Buffer
			w, _ := gzip.NewWriterLevel(&out, 7)
			_, _ = w.Write(plain())
			_ = w.Close()
			return out.Bytes()
		}),
	}
}

func index(files fs.FS) map[string]asset {
	joined := func(pattern string) asset {
		return newAsset(func() (all []byte) {
			names, _ := fs.Glob(files, pattern)
			for _, name := range names {
				data, _ := fs.ReadFile(files, name)
				all = append(all, data...)
			}
			return all
		})
	}
	all := map[string]asset{"app.css": joined("css/*.css")}
	for _, pattern := range []string{"public/*", "dist/[^.]*"} {
		names, _ := fs.Glob(files, pattern)
		for _, name := range names {
			all[path.Base(name)] = joined(name)
		}
	}
	return all
}

// HasBundle tells whether the binary holds the scripts, and so the viewer.
func HasBundle() bool {
	_, ok := assets["page.js"]
	return ok
}

// URL returns the address of an asset such as "app.css". It changes whenever the content does.
func URL(name string) string {
	if a, ok := assets[name]; ok {
		return "/static/" + name + "?v=" + a.version()
	}
	return "/static/" + name
}

// Handler serves GET /static/*.
func Handler(c *fiber.Ctx) error {
	name := strings.TrimPrefix(c.Path(), "/static/")
	a, ok := assets[name]
	if !ok {
		return fiber.ErrNotFound
	}
	c.Set(fiber.HeaderCacheControl, "no-cache")
	if c.Query("v") == a.version() {
		c.Set(fiber.HeaderCacheControl, "public, max-age=31536000, immutable")
	}
	c.Set(fiber.HeaderETag, `W/"`+a.version()+`"`)
	c.Set(fiber.HeaderContentSecurityPolicy, assetPolicy)
	c.Vary(fiber.HeaderAcceptEncoding)
	if strings.Contains(c.Get(fiber.HeaderIfNoneMatch), a.version()) {
		return c.SendStatus(fiber.StatusNotModified)
	}
	if ext := path.Ext(name); ext == ".css" || ext == ".js" {
		c.Type(ext, "utf-8")
	} else {
		c.Type(ext)
	}
	if c.Get(fiber.HeaderAcceptEncoding) != "" && c.AcceptsEncodings("gzip") != "" {
		c.Set(fiber.HeaderContentEncoding, "gzip")
		return c.Send(a.gzipped())
	}
	return c.Send(a.plain())
}
