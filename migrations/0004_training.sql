-- +goose Up

-- Drills that instructors have uploaded.
CREATE TABLE drills (
    id   TEXT PRIMARY KEY,
    file TEXT NOT NULL
) STRICT;

-- Each go at a drill. It keeps the drill's name, so it outlives the drill. No
-- foreign key ties it to a user, because a server with no accounts has none.
CREATE TABLE attempts (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    person     TEXT NOT NULL,
    drill      TEXT NOT NULL,
    drill_name TEXT NOT NULL,
    started    INTEGER NOT NULL, -- seconds since 1970
    seconds    INTEGER NOT NULL,
    outcome    TEXT NOT NULL CHECK (outcome IN ('running', 'passed', 'shown', 'failed', 'left')),
    steps_done INTEGER NOT NULL,
    steps      INTEGER NOT NULL,
    hints      INTEGER NOT NULL,
    shown      INTEGER NOT NULL,
    mistakes   TEXT NOT NULL     -- their explanations, one on each line
) STRICT;

CREATE INDEX attempts_of_person ON attempts (person, id);

-- +goose StatementBegin
CREATE TRIGGER attempts_leave_with_user AFTER DELETE ON users BEGIN
    DELETE FROM attempts WHERE person = OLD.name;
END;
-- +goose StatementEnd
