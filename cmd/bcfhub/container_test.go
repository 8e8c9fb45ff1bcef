//go:build unix

package main

import (
	"net/url"
	"os"
	"os/exec"
	"regexp"
	"testing"
	"time"
)

// TestTheContainersHealthCheck runs the Dockerfile's line as Docker would: by sh, with the hub's variables.
func TestTheContainersHealthCheck(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("curl"); err != nil {
		t.Skip("the health check needs curl")
	}
	dockerfile, err := os.ReadFile("../../deploy/Dockerfile")
	if err != nil {
		t.Fatal(err)
	}
	line := string(regexp.MustCompile(`(?m)^HEALTHCHECK CMD (.*)$`).FindSubmatch(dockerfile)[1])
	for scheme, env := range map[string][]string{"http": nil, "https": {"BCFHUB_TLS_CERT=cert.pem", "BCFHUB_TLS_KEY=key.pem"}} {
		t.Run(scheme, func(t *testing.T) {
			in, _ := installWithAdmin(t, env...)
			in.writeCertificate(time.Now().AddDate(0, 1, 0))
			hub := in.serve()
			address, err := url.Parse(hub.url)
			in.must(err)
			check := exec.Command("sh", "-c", line)
			check.Env = append(env, "PATH="+os.Getenv("PATH"), "BCFHUB_LISTEN=:"+address.Port())
			if out, err := check.CombinedOutput(); err != nil || string(out) != `{"status":"ok"}` {
				t.Errorf("%v: %s", err, out)
			}
		})
	}
}
