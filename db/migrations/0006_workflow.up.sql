ALTER TABLE projects
    ADD COLUMN settings jsonb NOT NULL DEFAULT '{}',
    ADD COLUMN archived timestamptz;

ALTER TABLE topics
    ADD COLUMN state         text   NOT NULL DEFAULT '',
    ADD COLUMN discipline    text   NOT NULL DEFAULT '',
    ADD COLUMN co_assignees  text[] NOT NULL DEFAULT '{}',
    ADD COLUMN custom        jsonb  NOT NULL DEFAULT '{}',
    ADD COLUMN restricted_to text[] NOT NULL DEFAULT '{}';

CREATE TABLE teams (
    id         text PRIMARY KEY,
    project_id text NOT NULL REFERENCES projects ON DELETE CASCADE,
    name       text NOT NULL
);
CREATE UNIQUE INDEX teams_name ON teams (project_id, lower(name));

CREATE TABLE team_members (
    team_id    text NOT NULL REFERENCES teams ON DELETE CASCADE,
    project_id text NOT NULL,
    user_id    uuid NOT NULL,
    PRIMARY KEY (team_id, user_id),
    FOREIGN KEY (project_id, user_id) REFERENCES members ON DELETE CASCADE
);
