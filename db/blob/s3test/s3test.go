// Package s3test gives a test an S3 server on loopback, with one empty bucket in memory.
package s3test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
)

// The keys that the server takes. It checks the first, but no signature.
const (
	AccessKey = "test-access-key"
	SecretKey = "test-secret-key"
)

// Server is a running S3 server.
type Server struct {
	// URL includes the bucket.
	URL string
	// While Down is set, every request is answered with 503.
	Down atomic.Bool
	// CutAfter, if above zero, breaks off each reply after so many bytes.
	CutAfter atomic.Int64
}

// Start runs a server until the test ends.
func Start(t testing.TB) *Server {
	t.Helper()
	s, stop, err := Run()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(stop)
	return s
}

// Run is Start outside a test.
func Run() (_ *Server, stop func(), err error) {
	backend := s3mem.New()
	if err := backend.CreateBucket("hub"); err != nil {
		return nil, nil, err
	}
	s, s3 := &Server{}, gofakes3.New(backend).Server()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch cut := s.CutAfter.Load(); {
		case s.Down.Load():
			w.WriteHeader(http.StatusServiceUnavailable)
		case !strings.Contains(r.Header.Get("Authorization"), "Credential="+AccessKey+"/"):
			w.WriteHeader(http.StatusForbidden)
		case cut > 0:
			s3.ServeHTTP(&cutWriter{w, cut}, r)
		default:
			s3.ServeHTTP(w, r)
		}
	}))
	s.URL = server.URL + "/hub"
	return s, server.Close, nil
}

// Env returns the variables that make a bcfhub process use the server.
func (s *Server) Env() []string {
	return []string{"BCFHUB_S3_URL=" + s.URL, "BCFHUB_S3_ACCESS_KEY=" + AccessKey, "BCFHUB_S3_SECRET_KEY=" + SecretKey}
}

type cutWriter struct {
	http.ResponseWriter
	left int64
}

func (w *cutWriter) Write(p []byte) (int, error) {
	if int64(len(p)) > w.left {
		_, _ = w.ResponseWriter.Write(p[:w.left])
		_ = http.NewResponseController(w.ResponseWriter).Flush()
		panic(http.ErrAbortHandler)
	}
	w.left -= int64(len(p))
	return w.ResponseWriter.Write(p)
}
