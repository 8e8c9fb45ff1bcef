-- place is the GlobalId of the element's space or storey. bounds holds the low and the high corner
-- of its box in whole millimetres, or nothing.
ALTER TABLE elements ADD place text NOT NULL DEFAULT '', ADD bounds bigint[] NOT NULL DEFAULT '{}';

-- What a revision says of buildings, storeys and spaces.
CREATE TABLE surveys (
    revision_id bigint PRIMARY KEY REFERENCES model_revisions ON DELETE CASCADE,
    content     text NOT NULL -- JSON
);

-- Each place as the models last gave it. Where it differs from places, a person has changed or deleted it.
CREATE TABLE modelled_places (
    project_id text NOT NULL REFERENCES projects ON DELETE CASCADE,
    type       text NOT NULL,
    id         text NOT NULL,
    aliases    text[] NOT NULL,
    content    text NOT NULL, -- JSON
    PRIMARY KEY (project_id, type, id)
);

-- Where a person has put a topic. It outlasts its floor, which a model may bring back.
CREATE TABLE topic_placings (
    topic_id bigint PRIMARY KEY REFERENCES topics ON DELETE CASCADE,
    floor_id text NOT NULL,
    room_id  text NOT NULL,
    x        double precision,
    y        double precision
);

-- The last two tables are worked out from the above, whenever a topic's viewpoints, a model or a place changes.
CREATE TABLE topic_locations (
    topic_id   bigint PRIMARY KEY REFERENCES topics ON DELETE CASCADE,
    project_id text NOT NULL,
    floor_id   text NOT NULL,
    room_id    text NOT NULL,
    floor      text NOT NULL,
    room       text NOT NULL,
    zones      text[] NOT NULL,
    x          double precision,
    y          double precision,
    located_by text NOT NULL
);
CREATE INDEX topic_locations_floor ON topic_locations (project_id, floor_id);

-- The values that the filter bar offers, so that a list need not read every room.
CREATE TABLE place_choices (
    project_id text PRIMARY KEY REFERENCES projects ON DELETE CASCADE,
    choices    jsonb NOT NULL
);
