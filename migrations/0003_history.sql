-- +goose Up

-- Who or which port changed what, and when. Times are milliseconds since 1970.
CREATE TABLE history (
    id     INTEGER PRIMARY KEY, -- rises in the order of events
    at     INTEGER NOT NULL,
    until  INTEGER NOT NULL,    -- later than at, for a burst that was folded into one row
    count  INTEGER NOT NULL,
    kind   TEXT NOT NULL,
    rack   TEXT NOT NULL,
    device TEXT NOT NULL,
    who    TEXT NOT NULL,
    port   TEXT NOT NULL,
    text   TEXT NOT NULL,
    words  TEXT NOT NULL        -- what a search looks in, case-folded: SQLite folds only ASCII
) STRICT;

-- The alarms that stand, so that a restart forgets no acknowledgement.
CREATE TABLE alarms (
    id    INTEGER PRIMARY KEY,
    alarm TEXT NOT NULL         -- JSON
) STRICT;
