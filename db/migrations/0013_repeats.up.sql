-- A hash of each set of elements that a topic is about. Topics with one key may repeat each other.
CREATE TABLE topic_sets (
    topic_id   bigint NOT NULL, -- no foreign key, which an import would check for every row
    project_id text NOT NULL,
    key        bigint NOT NULL,
    defining   boolean NOT NULL,
    camera     bigint NOT NULL,
    position   integer NOT NULL, -- orders a topic's sets
    PRIMARY KEY (topic_id, key)
);
CREATE INDEX topic_sets_key ON topic_sets (project_id, key);

-- Topics that somebody has declared to be no repeat.
CREATE TABLE dismissed_repeats (
    topic_id bigint PRIMARY KEY REFERENCES topics ON DELETE CASCADE
);

-- A merged topic stays in topics, as deleted. There it takes what tools still send under its GUID,
-- which tells their edits from their old values, and from there undo brings it back.
CREATE TABLE merges (
    id       bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    topic_id bigint NOT NULL UNIQUE REFERENCES topics ON DELETE CASCADE,
    into_id  bigint NOT NULL REFERENCES topics ON DELETE CASCADE,
    batch    text NOT NULL,
    at       timestamptz NOT NULL,
    author   text NOT NULL,
    body     json NOT NULL
);
CREATE INDEX merges_into ON merges (into_id);
