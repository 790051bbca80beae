-- What went into each result. Those of format 1 have no row.
CREATE TABLE efforts (
    run         INTEGER PRIMARY KEY REFERENCES results ON DELETE CASCADE,
    cpu_seconds REAL NOT NULL,
    processors  TEXT NOT NULL,
    builds      TEXT NOT NULL
);

-- The program that runs each configuration whose algorithm does not come with Skerry.
CREATE TABLE builds (
    configuration INTEGER PRIMARY KEY REFERENCES configurations,
    build         TEXT NOT NULL
);

-- One row under a time budget, once it is settled: the slots that each run is due.
CREATE TABLE timed_share (
    id    INTEGER PRIMARY KEY CHECK (id = 1),
    slots INTEGER NOT NULL
);
