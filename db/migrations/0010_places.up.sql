-- BIMJSON features and attributes. A parent need not exist, as files come in any order.
CREATE TABLE places (
    project_id text NOT NULL REFERENCES projects ON DELETE CASCADE,
    type       text NOT NULL,
    id         text NOT NULL,
    parent     text NOT NULL,
    tags       jsonb NOT NULL, -- name=value texts, for filters
    point      jsonb, -- of a building
    content    text NOT NULL, -- JSON; jsonb would respell numbers and refuse \u0000
    PRIMARY KEY (project_id, type, id)
);
