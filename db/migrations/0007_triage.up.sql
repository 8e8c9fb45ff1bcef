-- The folded text of each topic. It stands apart so that a search reads nothing else, and so that
-- lists do not read it.
CREATE TABLE topic_search (
    topic_id   bigint PRIMARY KEY REFERENCES topics ON DELETE CASCADE,
    project_id text NOT NULL,
    text       text COLLATE "C" NOT NULL
);
CREATE INDEX topic_search_project ON topic_search (project_id);

CREATE INDEX topics_bin ON topics (project_id, deleted DESC) WHERE deleted IS NOT NULL;

CREATE TABLE saved_views (
    id         text PRIMARY KEY,
    project_id text NOT NULL REFERENCES projects ON DELETE CASCADE,
    user_id    uuid NOT NULL REFERENCES users ON DELETE CASCADE,
    name       text NOT NULL,
    params     text NOT NULL,
    shared     boolean NOT NULL
);
CREATE INDEX saved_views_project ON saved_views (project_id);
