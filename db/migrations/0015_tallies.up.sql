-- A lane of the board, or a list of one state. An index entry has a size limit, and a file's status none.
CREATE INDEX topics_state ON topics (project_id, left(coalesce(nullif(state, ''), status), 200), number) WHERE deleted IS NULL;
-- What tools ask for most: one status, in the API's default order.
CREATE INDEX topics_status ON topics (project_id, left(status, 200), created NULLS FIRST, number) WHERE deleted IS NULL;
CREATE INDEX topics_settled ON topics (project_id, settled) WHERE settled IS NOT NULL;

-- Trigrams find parts of words. Without the extension, search gives the same answers by scanning.
DO $$
BEGIN
    CREATE EXTENSION IF NOT EXISTS pg_trgm;
    EXECUTE format('CREATE INDEX topic_search_text ON topic_search USING gin (text %s.gin_trgm_ops)',
        (SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'pg_trgm'));
EXCEPTION WHEN undefined_file OR feature_not_supported OR insufficient_privilege THEN
    RAISE WARNING 'search has no index: %', SQLERRM;
END $$;

-- How many live topics have each value of some fields, so that counting need not read them.
-- Triggers keep it, in the writer's transaction and under its lock on the project. The read scope
-- applies to it as to topics, which is why two columns have the names that they have there.
CREATE TABLE topic_tallies (
    project_id    text NOT NULL REFERENCES projects ON DELETE CASCADE,
    field         text NOT NULL,
    -- A hash of the next five columns, which can be too long for an index.
    key           bytea NOT NULL,
    restricted_to text[] NOT NULL,
    state         text NOT NULL,
    open          boolean NOT NULL,
    value         text NOT NULL,
    step          integer NOT NULL,
    topics        integer NOT NULL,
    PRIMARY KEY (project_id, field, key)
);

CREATE TYPE tally_change AS (project_id text, field text, restricted_to text[], state text, open boolean, value text, step integer, topics integer);

CREATE FUNCTION add_tallies(changes tally_change[]) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO topic_tallies AS old
    SELECT project_id, field, substr(sha256(textsend((restricted_to, state, open, value, step)::text)), 1, 16),
        restricted_to, state, open, value, step, sum(topics)
    FROM unnest(changes) GROUP BY project_id, field, restricted_to, state, open, value, step HAVING sum(topics) <> 0
    ON CONFLICT (project_id, field, key) DO UPDATE SET topics = old.topics + excluded.topics;
END $$;

-- What one topic adds to a field that is a list: each entry once, or '' for none.
CREATE FUNCTION list_tallies(t topics, field text, list text[], sign integer) RETURNS SETOF tally_change LANGUAGE sql IMMUTABLE AS $$
    SELECT t.project_id, field, t.restricted_to, coalesce(nullif(t.state, ''), t.status), t.settled IS NULL, entry, 0, sign
    FROM unnest(coalesce(nullif(list, '{}'), '{""}')) WITH ORDINALITY AS entries (entry, place)
    WHERE t.deleted IS NULL AND coalesce(array_position(list, entry), 1) = place
$$;

-- What one topic adds. db/tally.go names the same fields. Dates are UTC days since 1970, and are
-- not told apart by state, which would multiply their rows.
CREATE FUNCTION topic_tallies_of(t topics, floor text, sign integer) RETURNS SETOF tally_change LANGUAGE sql STABLE AS $$
    SELECT t.project_id, field, t.restricted_to, CASE WHEN by_state THEN coalesce(nullif(t.state, ''), t.status) ELSE '' END,
        t.settled IS NULL, value, floor(step)::integer, sign
    FROM (VALUES
        ('state', true, '', 0::float8), ('topic_type', true, t.type, 0), ('priority', true, t.priority, 0),
        ('assigned_to', true, t.assigned_to, 0), ('stage', true, t.stage, 0), ('discipline', true, t.discipline, 0),
        ('floor', true, coalesce(floor, ''), 0), ('block', true, '', t.number / 1024),
        ('created', false, '', date_part('epoch', t.created) / 86400),
        ('settled', false, '', date_part('epoch', t.settled) / 86400),
        ('due', false, '', CASE WHEN t.settled IS NULL THEN date_part('epoch', t.due) / 86400 END),
        ('days_to_settle', false, '', date_part('epoch', t.settled - t.created) / 86400),
        ('misdated', false, '', CASE WHEN t.created IS NULL OR t.settled < t.created THEN 0 END)
    ) AS entries (field, by_state, value, step)
    WHERE t.deleted IS NULL AND step IS NOT NULL
    UNION ALL SELECT * FROM list_tallies(t, 'labels', t.labels, sign)
$$;

-- No trigger is needed for DELETE: a deleted topic keeps its row.
CREATE FUNCTION tally_topics() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF NOT EXISTS (SELECT FROM added) THEN
        RETURN NULL;
    ELSIF TG_OP = 'INSERT' THEN
        PERFORM add_tallies(ARRAY(SELECT c FROM added AS t, topic_tallies_of(t, NULL, 1) AS c));
    ELSE
        PERFORM add_tallies(ARRAY(
            SELECT c FROM (SELECT t::topics, -1 AS sign FROM removed AS t UNION ALL SELECT t::topics, 1 FROM added AS t) AS side
            LEFT JOIN topic_locations AS l ON l.topic_id = (side.t).id, topic_tallies_of(side.t, l.floor, sign) AS c));
    END IF;
    RETURN NULL;
END $$;
CREATE TRIGGER tally_inserts AFTER INSERT ON topics REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION tally_topics();
CREATE TRIGGER tally_updates AFTER UPDATE ON topics REFERENCING OLD TABLE AS removed NEW TABLE AS added
    FOR EACH STATEMENT EXECUTE FUNCTION tally_topics();

-- A location moves its topic from the tally of no floor to that of its floor.
CREATE FUNCTION tally_floors() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    changes tally_change[] := '{}';
BEGIN
    IF TG_OP <> 'DELETE' THEN
        changes := ARRAY(SELECT c FROM added AS l JOIN topics AS t ON t.id = l.topic_id,
            LATERAL (VALUES ('', -1), (l.floor, 1)) AS side (floor, sign), list_tallies(t, 'floor', ARRAY[side.floor], sign) AS c);
    END IF;
    IF TG_OP <> 'INSERT' THEN
        changes := changes || ARRAY(SELECT c FROM removed AS l JOIN topics AS t ON t.id = l.topic_id,
            LATERAL (VALUES ('', 1), (l.floor, -1)) AS side (floor, sign), list_tallies(t, 'floor', ARRAY[side.floor], sign) AS c);
    END IF;
    IF changes <> '{}' THEN
        PERFORM add_tallies(changes);
    END IF;
    RETURN NULL;
END $$;
CREATE TRIGGER tally_inserts AFTER INSERT ON topic_locations REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION tally_floors();
CREATE TRIGGER tally_deletes AFTER DELETE ON topic_locations REFERENCING OLD TABLE AS removed FOR EACH STATEMENT EXECUTE FUNCTION tally_floors();
CREATE TRIGGER tally_updates AFTER UPDATE ON topic_locations REFERENCING OLD TABLE AS removed NEW TABLE AS added
    FOR EACH STATEMENT EXECUTE FUNCTION tally_floors();

SELECT add_tallies(ARRAY(
    SELECT c FROM topics AS t LEFT JOIN topic_locations AS l ON l.topic_id = t.id, topic_tallies_of(t, l.floor, 1) AS c WHERE t.project_id = p.id
)) FROM projects AS p;
