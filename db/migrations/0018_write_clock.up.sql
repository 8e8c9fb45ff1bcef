-- When the project was last written to. The next write is dated after it, even on a node whose clock lags.
ALTER TABLE projects ADD COLUMN last_write timestamptz;
