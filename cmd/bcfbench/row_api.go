//go:build unix

package main

import (
	"bytes"
	"fmt"
	"log/slog"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"bcfhub/bcfapi"
	"bcfhub/domain"
	"bcfhub/transport"
)

// apiList returns the path of a filtered and sorted list of 100, and its reply, which it has checked.
func (s *site) apiList() (path string, reply []byte) {
	query := url.Values{"$filter": {"topic_status eq 'Open' and priority eq 'High'"}, "$orderby": {"creation_date desc"}, "$top": {"100"}}
	path = s.bcf("/topics?" + query.Encode())
	reply = s.get(path)
	got := decode[[]struct{ GUID, Title string }](reply)
	want := s.where(func(t *domain.Topic) bool { return t.Status == "Open" && t.Priority == "High" })
	expect("topics listed", len(got), 100)
	for i, t := range got {
		expect("a listed topic", t.GUID+t.Title, want[len(want)-1-i].GUID+want[len(want)-1-i].Title)
	}
	return path, reply
}

func benchAPI(b *bench) {
	const requests = 300
	s := b.site(100_000)
	path, want := s.apiList()
	statements := s.statementsOf(path)
	ours := &series{name: "the API, one client"}
	same := &series{name: fmt.Sprintf("pgbench, the request's %d statements", len(statements))}
	list := &series{name: "pgbench, the list's statement alone"}
	var reply bytes.Buffer
	for range b.repeats(7) {
		// pgbench gives a mean, so each round of ours is one too.
		ours.time(func() {
			for range requests {
				check(s.do("GET", path, nil, &reply))
				expect("the same list again", bytes.Equal(reply.Bytes(), want), true)
			}
		})
		ours.times[len(ours.times)-1] /= requests
		s.hub.pgbench(same, statements, requests)
		s.hub.pgbench(list, statements[len(statements)-1:], requests)
	}
	show(ours, same, list)
	b.atMost("times pgbench on the same SQL", ratio(ours, same), 2.5)
	note("times the list's statement alone", ratio(ours, list))
}

// statementsOf answers the request in this process, with the same code and database, to see its SQL.
func (s *site) statementsOf(path string) (statements []string) {
	app := transport.NewApp(transport.Config{Log: slog.New(slog.DiscardHandler)})
	bcfapi.New(bcfapi.Config{Store: s.hub.store}).Mount(app)
	s.hub.store.OnStatement(func(sql string, args []any) { statements = append(statements, replayed(sql, args, len(statements))) })
	request := httptest.NewRequest("GET", path, nil)
	request.Header = s.header(path)
	response := must(app.Test(request, -1))
	check(response.Body.Close())
	expect("the status", response.StatusCode, 200)
	expect("the last statement is the list", strings.HasSuffix(statements[len(statements)-1], "LIMIT 100"), true)
	return statements
}

// replayed is a statement for pgbench's script. One that the hub prepares is prepared there too, once.
func replayed(sql string, args []any, n int) string {
	if args == nil {
		return sql
	}
	values := make([]string, len(args))
	for i, arg := range args {
		values[i] = "'" + strings.ReplaceAll(fmt.Sprint(arg), "'", "''") + "'"
	}
	return fmt.Sprintf("\\if :first\nPREPARE s%d AS %s;\n\\endif\nEXECUTE s%[1]d (%[3]s)", n, sql, strings.Join(values, ", "))
}

var meanLatency = regexp.MustCompile(`latency average = ([0-9.]+) ms`)

// pgbench runs with the simple protocol and without JIT, as the hub's connections do.
func (h *hub) pgbench(s *series, statements []string, transactions int) {
	script := filepath.Join(h.data, "pgbench.sql")
	check(os.WriteFile(script, []byte(strings.Join(statements, ";\n")+";\n\\set first 0\n"), 0o600))
	program, err := exec.LookPath(filepath.Join(os.Getenv("BCFHUB_POSTGRES_BIN"), "pgbench"))
	if err != nil {
		check(fmt.Errorf("%w; set BCFHUB_POSTGRES_BIN to the folder of PostgreSQL's programs", err))
	}
	socket := must(url.Parse(h.databaseURL)).Query().Get("host")
	output := h.output(program, "--no-vacuum", "--protocol=simple", "--define=first=1", "--file", script, "--transactions", strconv.Itoa(transactions),
		fmt.Sprintf("host='%s' user=bcfhub dbname=bcfhub options='-c jit=off'", filepath.Dir(socket)))
	match := meanLatency.FindSubmatch(output)
	if match == nil {
		check(fmt.Errorf("pgbench gave no latency:\n%s", output))
	}
	s.add(millis(must(strconv.ParseFloat(string(match[1]), 64))).duration())
}
