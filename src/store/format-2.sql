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

-- What format 1 kept in `experiment`, so that one folder can hold several. The budget and the seed
-- are JSON. `start` names where the runs' first schedules came from, and is empty if they had none.
CREATE TABLE conditions (
    id     INTEGER PRIMARY KEY,
    budget TEXT NOT NULL,
    seed   TEXT NOT NULL,
    start  TEXT NOT NULL,
    UNIQUE (budget, seed, start)
);
INSERT INTO conditions SELECT 1, settings -> 'budget', settings -> 'seed', '' FROM experiment;

-- The schedules that runs start from, as a JSON array, for an instance under model parameters.
CREATE TABLE starts (
    start     TEXT NOT NULL,
    instance  INTEGER NOT NULL REFERENCES instances,
    model     TEXT NOT NULL,
    solutions TEXT NOT NULL,
    PRIMARY KEY (start, instance, model)
);

-- One row in a folder of `skerry tune`: what was asked and, once it has ended, found. Both are JSON.
CREATE TABLE tuning (
    id      INTEGER PRIMARY KEY CHECK (id = 1),
    task    TEXT NOT NULL,
    outcome TEXT
);

-- Each family's objectives, with their names and directions, and its model parameters, as JSON.
CREATE TABLE families (
    name        TEXT PRIMARY KEY,
    description TEXT NOT NULL
);

-- For a configuration of a user's code: its command and the hash of each file, as JSON. The digest
-- of these is the configuration's parameter `code`.
CREATE TABLE code (
    configuration INTEGER PRIMARY KEY REFERENCES configurations ON DELETE CASCADE,
    description   TEXT NOT NULL
);

-- Each finished run of a program: the solutions that it printed, its claims, its peak memory in
-- bytes, when it improved (JSON) and the end of its log.
CREATE TABLE program_runs (
    run               INTEGER PRIMARY KEY REFERENCES results ON DELETE CASCADE,
    valid             INTEGER NOT NULL,
    invalid           INTEGER NOT NULL,
    claimed_bound     REAL,
    claims_infeasible INTEGER NOT NULL,
    peak_memory       INTEGER,
    curve             TEXT NOT NULL,
    log               TEXT NOT NULL
);

-- For an instance that was read from a plan: how it was read, and its names and units, as JSON.
CREATE TABLE plans (
    instance INTEGER PRIMARY KEY REFERENCES instances,
    plan     TEXT NOT NULL
);
