// Package webhook posts a project's events to other systems, signed as Standard Webhooks specifies.
package webhook

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"strconv"
	"time"

	standard "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"bcfhub/domain"
)

const timeout = 15 * time.Second

// Poster makes the requests. It follows no redirect and uses no proxy, since either would take a
// request past the check of its address.
type Poster struct {
	baseURL string
	client  *http.Client
}

// NewPoster returns a Poster whose links start with baseURL. It connects to public addresses and those allowed.
func NewPoster(baseURL string, allowed []netip.Prefix) *Poster {
	return &Poster{baseURL: baseURL, client: &http.Client{
		Timeout:       timeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Transport: &http.Transport{
			DialContext:            (&net.Dialer{Timeout: timeout, Control: guard(allowed)}).DialContext,
			TLSHandshakeTimeout:    timeout,
			IdleConnTimeout:        30 * time.Second,
			MaxResponseHeaderBytes: 64 << 10,
		},
	}}
}

// Post makes one attempt. Only the status of the answer is kept: its body is not for the hub to pass on.
func (p *Poster) Post(ctx context.Context, m domain.WebhookMessage) domain.DeliveryAttempt {
	attempt := domain.DeliveryAttempt{At: domain.Instant(time.Now())}
	answer, err := p.send(ctx, m, attempt.At)
	if err != nil {
		attempt.Problem = explain(err)
		return attempt
	}
	_ = answer.Body.Close()
	switch attempt.Status = answer.StatusCode; {
	case attempt.Status/100 == 2:
	case attempt.Status/100 == 3:
		attempt.Problem = "Redirects are not followed. Enter the final URL."
	case attempt.Status == http.StatusGone:
		attempt.Problem = "The receiver wants no more, so the webhook was paused."
	default:
		attempt.Problem = "The receiver did not accept it."
	}
	if seconds, err := strconv.ParseInt(answer.Header.Get("Retry-After"), 10, 32); err == nil {
		attempt.RetryAt = attempt.At.Add(time.Duration(seconds) * time.Second)
	}
	return attempt
}

func (p *Poster) send(ctx context.Context, m domain.WebhookMessage, now time.Time) (*http.Response, error) {
	body, err := json.Marshal(p.payload(m))
	if err != nil {
		return nil, err
	}
	signer, err := standard.NewWebhook(m.Webhook.Secret)
	if err != nil {
		return nil, err
	}
	signature, err := signer.Sign(m.ID, now, body)
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, m.Webhook.URL, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "bcfhub")
	request.Header.Set(standard.HeaderWebhookID, m.ID)
	request.Header.Set(standard.HeaderWebhookTimestamp, strconv.FormatInt(now.Unix(), 10))
	request.Header.Set(standard.HeaderWebhookSignature, signature)
	return p.client.Do(request)
}

// explain says why a request failed. The error's own text can name the hub's resolver, or quote
// what a server that speaks no HTTP has said.
func explain(err error) string {
	if errors.Is(err, refusedError{}) {
		return refusedError{}.Error()
	}
	if _, ok := errors.AsType[*net.DNSError](err); ok {
		return "The host name was not found. Check the URL."
	}
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return "The receiver's certificate is not valid for this host, or not trusted."
	}
	if failure, ok := errors.AsType[net.Error](err); ok && failure.Timeout() {
		return fmt.Sprintf("No answer came within %.0f seconds.", timeout.Seconds())
	}
	if failure, ok := errors.AsType[*net.OpError](err); ok && failure.Op == "dial" {
		return "The connection could not be made. Check the host and port."
	}
	return "The answer broke off or was not HTTP. Check the URL, and whether it needs http or https."
}
