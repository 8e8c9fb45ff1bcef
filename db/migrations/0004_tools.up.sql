-- Secrets are stored only as hashes.

CREATE TABLE api_keys (
    id           uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    user_id      uuid NOT NULL REFERENCES users ON DELETE CASCADE,
    name         text NOT NULL,
    secret_hash  text NOT NULL UNIQUE,
    hint         text NOT NULL,
    read_only    boolean NOT NULL,
    project_id   text REFERENCES projects ON DELETE CASCADE,
    created_at   timestamptz NOT NULL DEFAULT now(),
    expires_at   timestamptz,
    last_used_at timestamptz
);
CREATE INDEX api_keys_user ON api_keys (user_id);

CREATE TABLE oauth_clients (
    id              text PRIMARY KEY,
    secret_hash     text, -- NULL for a public client
    name            text NOT NULL,
    description     text NOT NULL,
    url             text NOT NULL,
    redirect_uris   text[] NOT NULL,
    self_registered boolean NOT NULL,
    -- Whether anyone has ever consented to it.
    used            boolean NOT NULL DEFAULT false,
    created_at      timestamptz NOT NULL DEFAULT now()
);

-- One consent. Deleting it ends every token that came of it.
CREATE TABLE oauth_grants (
    id           uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    client_id    text NOT NULL REFERENCES oauth_clients ON DELETE CASCADE,
    user_id      uuid NOT NULL REFERENCES users ON DELETE CASCADE,
    read_only    boolean NOT NULL,
    redirect_uri text NOT NULL,
    challenge    text NOT NULL,
    created_at   timestamptz NOT NULL DEFAULT now(),
    -- When its last token expires.
    expires_at   timestamptz NOT NULL,
    last_used_at timestamptz
);
CREATE INDEX oauth_grants_user ON oauth_grants (user_id);
CREATE INDEX oauth_grants_client ON oauth_grants (client_id);
CREATE INDEX oauth_grants_expiry ON oauth_grants (expires_at);

-- A spent code or refresh token stays until it expires, so that a second use is noticed.
CREATE TABLE oauth_tokens (
    hash       text PRIMARY KEY,
    grant_id   uuid NOT NULL REFERENCES oauth_grants ON DELETE CASCADE,
    kind       text NOT NULL CHECK (kind IN ('code', 'access', 'refresh')),
    spent      boolean NOT NULL DEFAULT false,
    expires_at timestamptz NOT NULL
);
CREATE INDEX oauth_tokens_grant ON oauth_tokens (grant_id);
