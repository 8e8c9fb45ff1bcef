ALTER TABLE users
    -- Set for an account made through a copied link: nothing has shown that the address is its owner's.
    ADD COLUMN unverified     boolean NOT NULL DEFAULT false,
    ADD COLUMN deactivated    timestamptz,
    ADD COLUMN sso_issuer     text,
    ADD COLUMN sso_subject    text,
    ADD COLUMN totp_secret    text,
    -- NULL while the secret waits for its first code; then the last time step used, which cannot be used again.
    ADD COLUMN totp_step      bigint,
    ADD COLUMN recovery_codes text[] NOT NULL DEFAULT '{}',
    ADD COLUMN has_account    boolean GENERATED ALWAYS AS (password_hash IS NOT NULL OR sso_subject IS NOT NULL) STORED,
    ADD UNIQUE (sso_issuer, sso_subject);

ALTER TABLE sessions
    ADD COLUMN id      uuid NOT NULL UNIQUE DEFAULT gen_random_uuid(),
    ADD COLUMN address text NOT NULL DEFAULT '',
    ADD COLUMN agent   text NOT NULL DEFAULT '';

-- However a session ends, the sockets that it may have opened wake up on every node, and notice.
CREATE FUNCTION wake_sockets() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_notify('bcfhub_events', project_id) FROM members WHERE user_id = OLD.user_id;
    PERFORM pg_notify('bcfhub_events', '') FROM users WHERE id = OLD.user_id AND admin;
    RETURN NULL;
END $$;
CREATE TRIGGER sessions_ended AFTER DELETE ON sessions FOR EACH ROW EXECUTE FUNCTION wake_sockets();

CREATE TABLE account_tokens (
    token_hash text PRIMARY KEY,
    user_id    uuid NOT NULL REFERENCES users ON DELETE CASCADE,
    purpose    text NOT NULL CHECK (purpose IN ('reset', 'confirm', 'second step')),
    expires_at timestamptz NOT NULL
);
CREATE INDEX account_tokens_user ON account_tokens (user_id);

-- An invitation without an address is a link that any number of people can use.
CREATE TABLE invitations (
    id         uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    token_hash text NOT NULL UNIQUE,
    project_id text NOT NULL REFERENCES projects ON DELETE CASCADE,
    email      text NOT NULL,
    role       text NOT NULL,
    team_id    text REFERENCES teams ON DELETE SET NULL,
    -- A mailed link was shown to nobody else, so opening it proves the address.
    mailed     boolean NOT NULL,
    inviter_id uuid NOT NULL REFERENCES users ON DELETE CASCADE,
    uses       integer NOT NULL DEFAULT 0,
    expires_at timestamptz NOT NULL
);
CREATE INDEX invitations_project ON invitations (project_id);

-- Names in files, in lower case, that stand for a member.
CREATE TABLE person_ties (
    project_id text NOT NULL,
    person     text NOT NULL,
    user_id    uuid NOT NULL,
    PRIMARY KEY (project_id, person),
    FOREIGN KEY (project_id, user_id) REFERENCES members ON DELETE CASCADE
);

CREATE INDEX topics_restricted ON topics (project_id) WHERE restricted_to <> '{}';

-- Who sees a restricted topic or once did, and the event at which that last changed.
CREATE TABLE topic_sight (
    topic_id   bigint NOT NULL REFERENCES topics ON DELETE CASCADE,
    user_id    uuid NOT NULL REFERENCES users ON DELETE CASCADE,
    project_id text NOT NULL,
    sees       boolean NOT NULL,
    event      bigint NOT NULL,
    PRIMARY KEY (topic_id, user_id)
);
CREATE INDEX topic_sight_user ON topic_sight (project_id, user_id, event);

-- Every document that a topic has ever referred to. Dropping a reference must not publish it.
CREATE TABLE topic_documents (
    project_id text NOT NULL,
    guid       text NOT NULL,
    topic_id   bigint NOT NULL REFERENCES topics ON DELETE CASCADE,
    PRIMARY KEY (project_id, guid, topic_id)
);
CREATE INDEX topic_documents_topic ON topic_documents (topic_id);

CREATE TABLE rate_limits (
    key   text PRIMARY KEY,
    tries integer NOT NULL,
    until timestamptz NOT NULL
);
CREATE INDEX rate_limits_expiry ON rate_limits (until);

-- No foreign keys: an entry outlives what it names.
CREATE TABLE audit_log (
    id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    at         timestamptz NOT NULL DEFAULT now(),
    action     text NOT NULL,
    actor      text NOT NULL,
    via        text NOT NULL,
    address    text NOT NULL,
    project_id text NOT NULL,
    subject    text NOT NULL,
    detail     text NOT NULL
);
