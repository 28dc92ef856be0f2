-- +goose Up

CREATE TABLE racks (
    position INTEGER PRIMARY KEY, -- rises in the order of creation
    id       TEXT NOT NULL UNIQUE,
    owner    TEXT NOT NULL,       -- empty for a shared rack
    file     TEXT NOT NULL        -- the text of a rack file
) STRICT;

-- What units remember. No foreign key ties a row to its rack, because it
-- outlives the description of its device until someone deletes it.
CREATE TABLE memory (
    rack   TEXT NOT NULL,
    device TEXT NOT NULL,
    model  TEXT NOT NULL,
    label  INTEGER NOT NULL CHECK (label IN (0, 1)), -- 1: a label's text; 0: a record's JSON
    key    TEXT NOT NULL,
    value  TEXT NOT NULL,
    PRIMARY KEY (rack, device, model, label, key)
) STRICT;
