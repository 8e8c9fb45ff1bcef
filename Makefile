# Each target installs what it needs. See docs/contributing.md.

GOLANGCI_VERSION := v2.15.0
NFPM_VERSION     := v2.48.0
TOOLS    := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/bcfhub
GOLANGCI := $(TOOLS)/golangci-lint-$(GOLANGCI_VERSION)/golangci-lint
NFPM     := $(TOOLS)/nfpm-$(NFPM_VERSION)/nfpm
TARGETS  ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64
PREFIX   ?= $(if $(filter 0,$(shell id -u)),/usr/local,$(HOME)/.local)
NPM      := node_modules/.package-lock.json
PEERS    := cmd/bcfbench/peers/node_modules/.package-lock.json
GO_DIRS   = $(filter-out node_modules/ data/ bin/ dist/,$(wildcard */))

BCFHUB_DATA ?= data
# Taken as typed, so that a $ in a password survives.
override DATABASE_URL := $(value DATABASE_URL)
export DATABASE_URL

.PHONY: build run bench test test-go test-browser test-faults lint generate fmt install dist clean toolchain run-tools test-tools
.NOTPARALLEL:

## build: write bin/bcfhub, with the viewer in it
build: $(NPM)
	node static/build.mjs
	go build -o bin/bcfhub ./cmd/bcfhub

## run: set up what is missing, and serve from ./data
run: run-tools build
	@exec bin/bcfhub serve --data "$(BCFHUB_DATA)"

## test: run every test
test: test-tools test-go test-browser

test-go: build
	@scripts/need postgresql xmllint pdftotext python3
	go test ./...

test-browser: build
	@NODE_AT_LEAST=20 scripts/need node postgresql chromium python3
	node static/test/run.mjs

## bench: measure beside the peers; ROWS="read api" picks rows
bench: build $(PEERS)
	@NODE_AT_LEAST=20 scripts/need node postgresql chromium
	go build -o bin/bcfbench ./cmd/bcfbench
	bin/bcfbench $(ROWS)

## test-faults: run the fault tests at full length, with a hundred kills
test-faults: toolchain
	@scripts/need postgresql
	BCFHUB_LONG=1 go test ./cmd/bcfhub -run '^TestFault' -count 1 -timeout 1h -v

## lint: check Go, templ, TypeScript and CSS, and that generated code is current
lint: $(NPM) $(GOLANGCI)
	go tool templ fmt -fail views
	go tool templ generate -check -path views
	$(GOLANGCI) run
	npx biome check --error-on-warnings .
	npx tsc

## generate: write *_templ.go
generate: toolchain
	go tool templ generate -path views

## fmt: format every source
fmt: $(NPM)
	go tool templ fmt views
	go tool templ generate -path views
	gofmt -w $(GO_DIRS)
	npx biome check --write .

## install: copy the binary to $(PREFIX)/bin
install: build
	install -d "$(DESTDIR)$(PREFIX)/bin"
	install -m 755 bin/bcfhub "$(DESTDIR)$(PREFIX)/bin/bcfhub"

## dist: write an archive for each of $(TARGETS), and the Debian packages, into dist/
dist: $(NPM) $(NFPM)
	node static/build.mjs
	@scripts/dist "$(NFPM)" $(TARGETS)

## clean: remove what the build made, but never ./data
clean:
	rm -rf bin dist node_modules cmd/bcfbench/peers/node_modules static/dist/*

toolchain:
	@scripts/need go node

# These ask for everything at once, so that one who cannot install hears of all that is missing.
run-tools:
	@scripts/need go node $$([ -n "$$DATABASE_URL" ] || echo postgresql)

test-tools:
	@scripts/need go node postgresql chromium xmllint pdftotext python3

$(NPM): package.json package-lock.json | toolchain
	npm ci --include=dev --ignore-scripts --no-audit --no-fund
	@touch $@

$(PEERS): cmd/bcfbench/peers/package.json cmd/bcfbench/peers/package-lock.json | toolchain
	cd cmd/bcfbench/peers && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error
	@touch $@

$(GOLANGCI): | toolchain
	GOBIN="$(@D)" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION)

$(NFPM): | toolchain
	GOBIN="$(@D)" go install github.com/goreleaser/nfpm/v2/cmd/nfpm@$(NFPM_VERSION)
