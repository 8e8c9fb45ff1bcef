# From the repository's root:  docker build -f deploy/Dockerfile -t bcfhub .
FROM node:22-bookworm-slim AS bundle
WORKDIR /src
COPY package.json package-lock.json ./
RUN npm ci --include=dev --ignore-scripts --no-audit --no-fund
COPY static static
RUN node static/build.mjs

FROM golang:1.26-bookworm AS binary
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
COPY --from=bundle /src/static/dist static/dist
RUN CGO_ENABLED=0 go build -trimpath -ldflags='-s -w' -o /bcfhub ./cmd/bcfhub
COPY --from=bundle /usr/local/bin/node /usr/local/bin/node
COPY --from=bundle /src/node_modules node_modules
RUN CGO_ENABLED=0 scripts/notices >NOTICES

# There is no PostgreSQL in the image: it needs DATABASE_URL.
FROM debian:bookworm-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates curl \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --home-dir /data --no-create-home bcfhub \
    && install -d -o bcfhub -g bcfhub -m 750 /data
COPY --from=binary /bcfhub /usr/local/bin/bcfhub
COPY --from=binary /src/LICENSE /src/NOTICES /usr/share/doc/bcfhub/
USER 10001
ENV BCFHUB_DATA=/data BCFHUB_LISTEN=:8080
VOLUME /data
EXPOSE 8080
# The certificate is for the hub's public name, which the loopback address is not.
HEALTHCHECK CMD curl --fail --silent --insecure --noproxy '*' "http${BCFHUB_TLS_CERT:+s}://127.0.0.1:${BCFHUB_LISTEN##*:}/readyz"
ENTRYPOINT ["bcfhub"]
CMD ["serve"]
