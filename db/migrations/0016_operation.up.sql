-- One row, about this database. A backup leaves it out: a restored copy is another installation.
CREATE TABLE installation (
    id        uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    collected timestamptz NOT NULL DEFAULT now(),
    backed_up timestamptz
);
INSERT INTO installation DEFAULT VALUES;

-- A tool is a user's key or OAuth2 client, with the program that sends it. A caller who is not
-- signed in has only the program.
CREATE TABLE tools (
    id    text PRIMARY KEY,
    email text NOT NULL,
    via   text NOT NULL,
    agent text NOT NULL,
    seen  timestamptz NOT NULL
);

-- No foreign keys: nodes add to these while another prunes them.
CREATE TABLE tool_requests (
    tool_id  text NOT NULL,
    hour     timestamptz NOT NULL,
    route    text NOT NULL,
    requests bigint NOT NULL,
    failures bigint NOT NULL,
    micros   bigint NOT NULL,
    PRIMARY KEY (tool_id, hour, route)
);

CREATE TABLE tool_failures (
    id      bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    tool_id text NOT NULL,
    at      timestamptz NOT NULL,
    request text NOT NULL,
    method  text NOT NULL,
    path    text NOT NULL,
    status  integer NOT NULL,
    message text NOT NULL,
    address text NOT NULL
);
CREATE INDEX tool_failures_tool ON tool_failures (tool_id, id);
