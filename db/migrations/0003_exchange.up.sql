-- The log of imports and exports.
CREATE TABLE exchanges (
    id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    project_id text NOT NULL REFERENCES projects ON DELETE CASCADE,
    export     boolean NOT NULL,
    filename   text NOT NULL,
    version    text NOT NULL,
    hash       text NOT NULL,
    size       bigint NOT NULL,
    author     text NOT NULL,
    at         timestamptz NOT NULL,
    counts     json NOT NULL,
    warnings   json NOT NULL,
    undone     timestamptz,
    undone_by  text NOT NULL
);
CREATE INDEX exchanges_project ON exchanges (project_id, id);

-- The states in which topics left or entered by file: the bases of later merges.
CREATE TABLE file_states (
    id          bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    topic_id    bigint NOT NULL REFERENCES topics ON DELETE CASCADE,
    exchange_id bigint NOT NULL REFERENCES exchanges ON DELETE CASCADE,
    export      boolean NOT NULL,
    revision    bigint NOT NULL,
    at          timestamptz NOT NULL,
    version     text NOT NULL,
    from_hub    boolean NOT NULL,
    digest      text NOT NULL,
    -- An undone state is no base, but an export under way may still read it.
    undone      boolean NOT NULL DEFAULT false,
    body        json NOT NULL
);
CREATE INDEX file_states_topic ON file_states (topic_id);
CREATE INDEX file_states_exchange ON file_states (exchange_id);

-- What an import did to each topic that it wrote, and what undo needs.
CREATE TABLE imported_topics (
    exchange_id  bigint NOT NULL REFERENCES exchanges ON DELETE CASCADE,
    topic_id     bigint NOT NULL REFERENCES topics ON DELETE CASCADE,
    summary      json,
    before       json,
    after_digest text NOT NULL,
    revision     bigint NOT NULL,
    PRIMARY KEY (exchange_id, topic_id)
);
CREATE INDEX imported_topics_topic ON imported_topics (topic_id);

CREATE TABLE conflicts (
    id          bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    topic_id    bigint NOT NULL REFERENCES topics ON DELETE CASCADE,
    project_id  text NOT NULL,
    exchange_id bigint NOT NULL REFERENCES exchanges ON DELETE CASCADE,
    revision    bigint NOT NULL,
    -- key is equal for conflicts that ask the same question.
    key         text NOT NULL,
    reason      text NOT NULL,
    field       text NOT NULL,
    subject     text NOT NULL,
    hub_value   text NOT NULL,
    file_value  text NOT NULL,
    file_stands boolean NOT NULL,
    file_author text NOT NULL,
    file_date   timestamptz,
    -- For a deleted topic: the file's state, which is merged in if the topic is brought back.
    waiting     json,
    -- NULL until somebody settles it.
    for_file    boolean
);
CREATE INDEX conflicts_topic ON conflicts (topic_id);
CREATE INDEX conflicts_exchange ON conflicts (exchange_id);
CREATE INDEX conflicts_open ON conflicts (project_id) WHERE for_file IS NULL;

CREATE TABLE value_mappings (
    project_id text NOT NULL REFERENCES projects ON DELETE CASCADE,
    kind       text NOT NULL,
    value      text NOT NULL,
    target     text NOT NULL
);
CREATE INDEX value_mappings_project ON value_mappings (project_id);

-- Unknown XML from the root of archives, for exports in the same version.
CREATE TABLE project_unknowns (
    project_id text NOT NULL REFERENCES projects ON DELETE CASCADE,
    version    text NOT NULL,
    body       json NOT NULL,
    PRIMARY KEY (project_id, version)
);

-- Uploads between preview and confirmation, and afterwards their report.
CREATE TABLE drops (
    id         text PRIMARY KEY,
    project_id text NOT NULL REFERENCES projects ON DELETE CASCADE,
    author     text NOT NULL,
    at         timestamptz NOT NULL,
    files      json NOT NULL,
    confirmed  boolean NOT NULL
);
