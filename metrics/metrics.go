// Package metrics serves a node's figures to Prometheus.
package metrics

import (
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/gofiber/fiber/v2"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/common/expfmt"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/transport"
)

// Metrics holds one node's figures.
type Metrics struct {
	store    *db.Store
	registry *prometheus.Registry
	requests *prometheus.CounterVec
	latency  *prometheus.HistogramVec
}

// New returns Metrics that count requests once Observe is among the app's observers.
func New(store *db.Store, version string) *Metrics {
	m := &Metrics{
		store: store, registry: prometheus.NewRegistry(),
		requests: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "bcfhub_http_requests_total", Help: "Requests answered by this node.",
		}, []string{"method", "route", "status"}),
		latency: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: "bcfhub_http_request_duration_seconds", Help: "Time until the reply was ready to be sent.",
			Buckets: []float64{.005, .025, .1, .25, .5, 1, 2.5, 10, 60, 300},
		}, []string{"method", "route"}),
	}
	m.registry.MustRegister(
		m.requests, m.latency, vitals{store},
		prometheus.NewGaugeFunc(prometheus.GaugeOpts{
			Name: "bcfhub_build_info", Help: "The release, as a label.", ConstLabels: prometheus.Labels{"version": version},
		}, func() float64 { return 1 }),
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), collectors.NewDBStatsCollector(store.Pool(), "bcfhub"),
	)
	return m
}

// Observe is a transport.Observer. Labels hold patterns and never paths, so no client can add to them at will.
func (m *Metrics) Observe(c *fiber.Ctx, took time.Duration) {
	method, route := c.Method(), transport.Route(c)
	m.requests.WithLabelValues(method, route, strconv.Itoa(c.Response().StatusCode())).Inc()
	m.latency.WithLabelValues(method, route).Observe(took.Seconds())
}

// CountSockets adds the number of open websockets.
func (m *Metrics) CountSockets(open func() int) {
	m.registry.MustRegister(prometheus.NewGaugeFunc(prometheus.GaugeOpts{
		Name: "bcfhub_sockets", Help: "Open websockets on this node.",
	}, func() float64 { return float64(open()) }))
}

// Mount serves /metrics to whoever has token, or a site admin's key. The token needs no database,
// and so works when that is down.
func (m *Metrics) Mount(app *fiber.App, token string) {
	app.Get("/metrics", func(c *fiber.Ctx) error {
		if err := m.admit(c, token); err != nil {
			if domain.CodeOf(err) == domain.Unauthorized {
				c.Set(fiber.HeaderWWWAuthenticate, `Bearer realm="bcfhub"`)
			}
			return err
		}
		families, err := m.registry.Gather()
		format := expfmt.NewFormat(expfmt.TypeTextPlain)
		encoder := expfmt.NewEncoder(c, format)
		for _, family := range families {
			err = errors.Join(err, encoder.Encode(family))
		}
		c.Set(fiber.HeaderContentType, string(format))
		c.Set(fiber.HeaderCacheControl, "no-store")
		return err
	})
}

func (m *Metrics) admit(c *fiber.Ctx, token string) error {
	scheme, sent, _ := strings.Cut(c.Get(fiber.HeaderAuthorization), " ")
	got, want := sha256.Sum256([]byte(sent)), sha256.Sum256([]byte(token))
	switch bearer := strings.EqualFold(scheme, "Bearer"); {
	case bearer && token != "" && subtle.ConstantTimeCompare(got[:], want[:]) == 1:
		return nil
	case !bearer || !db.IsKey(sent):
		return domain.Errorf(domain.Unauthorized, "Send \"Authorization: Bearer\" with the hub's metrics token, or with a site admin's key.")
	}
	actor, err := m.store.BearerActor(c.UserContext(), sent)
	if err == nil && (!actor.User.Admin || actor.OnlyProject != "") {
		return domain.Errorf(domain.Forbidden, "The metrics take a site admin's key that is not limited to a project.")
	}
	return err
}
