-- +goose Up

-- Times are seconds since 1970. A digest is the SHA-256 of a random secret.

CREATE TABLE users (
    name     TEXT PRIMARY KEY,
    folded   TEXT NOT NULL UNIQUE,       -- the name in lower case
    role     TEXT NOT NULL CHECK (role IN ('viewer', 'trainee', 'operator', 'administrator')),
    password TEXT NOT NULL,              -- a bcrypt hash
    class    TEXT NOT NULL,              -- empty unless the user joined by an invitation
    stamp    INTEGER NOT NULL DEFAULT 0, -- rises with each change of role or password
    created  INTEGER NOT NULL
) STRICT;

-- Browsers' sessions, and API tokens.
CREATE TABLE credentials (
    id      TEXT PRIMARY KEY,
    kind    TEXT NOT NULL CHECK (kind IN ('session', 'token')),
    user    TEXT NOT NULL REFERENCES users (name) ON DELETE CASCADE,
    label   TEXT NOT NULL,
    digest  BLOB NOT NULL,
    created INTEGER NOT NULL,
    used    INTEGER NOT NULL -- 0 if never
) STRICT;

CREATE INDEX credentials_of_user ON credentials (user, kind);

CREATE TABLE invitations (
    id       TEXT PRIMARY KEY,
    class    TEXT NOT NULL,
    made_by  TEXT NOT NULL,
    digest   BLOB NOT NULL,
    uses     INTEGER NOT NULL DEFAULT 0,
    max_uses INTEGER NOT NULL,
    created  INTEGER NOT NULL,
    expires  INTEGER NOT NULL
) STRICT;

-- Removed users whose practice racks a server has yet to delete.
CREATE TABLE departures (name TEXT PRIMARY KEY) STRICT;

-- One number, which rises whenever someone may have lost a right. A server
-- watches it to learn what a command beside it has done.
CREATE TABLE accounts_revision (revision INTEGER NOT NULL) STRICT;

INSERT INTO accounts_revision VALUES (0);
