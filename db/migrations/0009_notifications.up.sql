-- How far each project's log has been turned into notifications and webhook deliveries.
CREATE TABLE log_cursors (
    project_id text PRIMARY KEY REFERENCES projects ON DELETE CASCADE,
    event      bigint NOT NULL
);
INSERT INTO log_cursors SELECT id, last_event FROM projects;

-- A row holds no text of its topic: that is read when it is shown or sent, if it may still be seen.
-- topic_id is no foreign key, whose row locks could deadlock with a bulk edit.
CREATE TABLE notifications (
    id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    user_id    uuid NOT NULL REFERENCES users ON DELETE CASCADE,
    project_id text NOT NULL REFERENCES projects ON DELETE CASCADE,
    topic_id   bigint NOT NULL,
    reason     text NOT NULL,
    -- 0 for a reminder, whose subject is the due date. Otherwise the subject is a comment's GUID, if any.
    event      bigint NOT NULL,
    subject    text NOT NULL,
    -- Rows that share a bundle show as one line.
    bundle     text NOT NULL,
    at         timestamptz NOT NULL,
    unread     boolean NOT NULL DEFAULT true,
    unmailed   boolean NOT NULL
);
CREATE INDEX notifications_user ON notifications (user_id, id);
CREATE INDEX notifications_unread ON notifications (user_id, bundle) WHERE unread;
CREATE INDEX notifications_unmailed ON notifications (user_id) WHERE unmailed;
CREATE INDEX notifications_age ON notifications (at);
CREATE UNIQUE INDEX notifications_reminder ON notifications (user_id, topic_id, reason, subject) WHERE event = 0;

-- Without a row, people follow the topics that they take part in.
CREATE TABLE follows (
    topic_id  bigint NOT NULL REFERENCES topics ON DELETE CASCADE,
    user_id   uuid NOT NULL REFERENCES users ON DELETE CASCADE,
    following boolean NOT NULL,
    PRIMARY KEY (topic_id, user_id)
);

CREATE TABLE mail_settings (
    user_id     uuid PRIMARY KEY REFERENCES users ON DELETE CASCADE,
    pace        text NOT NULL DEFAULT 'instant' CHECK (pace IN ('instant', 'daily', 'off')),
    zone        text NOT NULL DEFAULT 'UTC',
    next_digest timestamptz,
    -- Not hashed, since every mail repeats it. All that it can do is turn mail off.
    token       text NOT NULL UNIQUE
);

-- Invitations and password links wait here rather than in a job, which would outlive the sending.
CREATE TABLE mail_outbox (
    id        bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    recipient text NOT NULL,
    subject   text NOT NULL,
    text      text NOT NULL,
    path      text NOT NULL,
    at        timestamptz NOT NULL DEFAULT now()
);

CREATE FUNCTION wake_inbox() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_notify('bcfhub_events', 'inbox:' || OLD.user_id);
    RETURN NULL;
END $$;
CREATE TRIGGER sessions_inbox AFTER DELETE ON sessions FOR EACH ROW EXECUTE FUNCTION wake_inbox();
CREATE TRIGGER members_inbox AFTER UPDATE OR DELETE ON members FOR EACH ROW EXECUTE FUNCTION wake_inbox();

CREATE TABLE webhooks (
    id         text PRIMARY KEY,
    project_id text NOT NULL REFERENCES projects ON DELETE CASCADE,
    url        text NOT NULL,
    format     text NOT NULL,
    events     text[] NOT NULL,
    secret     text NOT NULL,
    paused     boolean NOT NULL,
    -- The last event from before it was added or resumed.
    since      bigint NOT NULL,
    created    timestamptz NOT NULL
);
CREATE INDEX webhooks_project ON webhooks (project_id);

CREATE TABLE webhook_deliveries (
    id         text PRIMARY KEY,
    position   bigint GENERATED ALWAYS AS IDENTITY,
    webhook_id text NOT NULL REFERENCES webhooks ON DELETE CASCADE,
    event      bigint NOT NULL,
    kind       text NOT NULL,
    -- Set where one chat message stands for a whole import or bulk edit.
    batch      text NOT NULL,
    state      text NOT NULL,
    -- Counts the resends. The job of an earlier round stops.
    round      integer NOT NULL,
    attempts   jsonb NOT NULL,
    created    timestamptz NOT NULL
);
CREATE INDEX webhook_deliveries_log ON webhook_deliveries (webhook_id, position);
CREATE INDEX webhook_deliveries_age ON webhook_deliveries (created);
