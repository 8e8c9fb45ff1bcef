-- A user without a password uses single sign-on, or was made a member before having an account.
CREATE TABLE users (
    id            uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    email         text NOT NULL UNIQUE CHECK (email = lower(email COLLATE "C")),
    name          text NOT NULL DEFAULT '',
    password_hash text,
    admin         boolean NOT NULL DEFAULT false,
    created_at    timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE sessions (
    token_hash text PRIMARY KEY,
    user_id    uuid NOT NULL REFERENCES users ON DELETE CASCADE,
    csrf       text NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    expires_at timestamptz NOT NULL
);
CREATE INDEX sessions_user ON sessions (user_id);
CREATE INDEX sessions_expiry ON sessions (expires_at);

-- Each start of a hub that has no admin adds a token; creating the admin spends them all.
CREATE TABLE setup_tokens (
    token_hash text PRIMARY KEY,
    expires_at timestamptz NOT NULL
);

-- Recent wrong passwords by address, whether or not it has an account.
CREATE TABLE failed_sign_ins (
    email_hash text PRIMARY KEY,
    failures   integer NOT NULL,
    last_at    timestamptz NOT NULL
);
CREATE INDEX failed_sign_ins_age ON failed_sign_ins (last_at);
