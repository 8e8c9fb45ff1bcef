ALTER TABLE model_revisions
    ADD changes jsonb, -- counts, against the revision before
    ADD printed boolean NOT NULL DEFAULT false;

-- What revisions are compared by. A revision gets its prints once there is another to compare it with.
CREATE TABLE element_prints (
    revision_id bigint NOT NULL,
    global_id   text NOT NULL COLLATE "C",
    body        bytea NOT NULL,
    PRIMARY KEY (revision_id, global_id)
);

-- This stands in for a foreign key, as for elements.
CREATE FUNCTION delete_revision_prints() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    DELETE FROM element_prints WHERE revision_id = OLD.id;
    RETURN NULL;
END
$$;
CREATE TRIGGER delete_prints AFTER DELETE ON model_revisions FOR EACH ROW EXECUTE FUNCTION delete_revision_prints();

-- What a model's revisions have shown about a topic since it last moved in the workflow.
CREATE TABLE topic_checks (
    topic_id   bigint NOT NULL REFERENCES topics ON DELETE CASCADE,
    model_id   bigint NOT NULL REFERENCES models ON DELETE CASCADE,
    project_id text NOT NULL,
    reason     text NOT NULL CHECK (reason IN ('changed', 'unchanged', 'backed', 'confirmed')),
    before     integer NOT NULL, -- these two are numbers of revisions
    after      integer NOT NULL,
    PRIMARY KEY (topic_id, model_id)
);
CREATE INDEX topic_checks_project ON topic_checks (project_id, reason);
CREATE INDEX topic_checks_model ON topic_checks (model_id);
