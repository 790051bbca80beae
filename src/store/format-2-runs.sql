-- Part of format 2: a run's conditions belong to its identity. SQLite cannot change a table's
-- constraints, so the table is made anew.
CREATE TABLE new_runs (
    id            INTEGER PRIMARY KEY,
    instance      INTEGER NOT NULL REFERENCES instances,
    configuration INTEGER NOT NULL REFERENCES configurations,
    repeat        INTEGER NOT NULL,
    failure       TEXT,
    conditions    INTEGER NOT NULL REFERENCES conditions,
    UNIQUE (instance, configuration, conditions, repeat)
);
INSERT INTO new_runs SELECT *, 1 FROM runs;
DROP TABLE runs;
ALTER TABLE new_runs RENAME TO runs;
