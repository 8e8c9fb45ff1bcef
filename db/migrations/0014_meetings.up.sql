-- People are named by address, as in the log that the minutes are read from.
CREATE TABLE meetings (
    id          bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    project_id  text NOT NULL REFERENCES projects ON DELETE CASCADE,
    title       text NOT NULL,
    notes       text NOT NULL DEFAULT '',
    presenter   text NOT NULL,
    topic_id    bigint REFERENCES topics ON DELETE SET NULL,
    started     timestamptz NOT NULL,
    -- When someone was last seen in it.
    active      timestamptz NOT NULL,
    ended       timestamptz,
    -- The minutes cover the events after first_event, up to and with last_event.
    first_event bigint NOT NULL,
    last_event  bigint
);
CREATE INDEX meetings_project ON meetings (project_id, id);
CREATE INDEX meetings_running ON meetings (project_id) WHERE ended IS NULL;

CREATE TABLE meeting_topics (
    meeting_id bigint NOT NULL REFERENCES meetings ON DELETE CASCADE,
    topic_id   bigint NOT NULL REFERENCES topics ON DELETE CASCADE,
    position   integer NOT NULL,
    -- When the presenter last turned to it.
    shown      timestamptz,
    PRIMARY KEY (meeting_id, topic_id)
);
CREATE INDEX meeting_topics_topic ON meeting_topics (topic_id);

CREATE TABLE meeting_people (
    meeting_id bigint NOT NULL REFERENCES meetings ON DELETE CASCADE,
    email      text NOT NULL,
    -- The newest event when they first joined.
    event      bigint NOT NULL,
    PRIMARY KEY (meeting_id, email)
);

-- The next two are written many times a second, and browsers fill them again after a crash.

-- What the presenter sees. It counts only while topic_id is the meeting's own.
CREATE UNLOGGED TABLE meeting_views (
    meeting_id bigint PRIMARY KEY REFERENCES meetings ON DELETE CASCADE,
    topic_id   bigint NOT NULL,
    pose       text NOT NULL,
    look       text NOT NULL,
    look_hash  text NOT NULL
);

-- Who has what open: a row for each node that has pages of the project open. A dead node's expires.
CREATE UNLOGGED TABLE presence (
    project_id text NOT NULL,
    node       text NOT NULL,
    people     text NOT NULL,
    expires    timestamptz NOT NULL,
    PRIMARY KEY (project_id, node)
);
