-- A database as schema version 1 wrote it, which every later version must open.
PRAGMA application_id = 1179796299;
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE goose_db_version (
		id INTEGER PRIMARY KEY AUTOINCREMENT,
		version_id INTEGER NOT NULL,
		is_applied INTEGER NOT NULL,
		tstamp TIMESTAMP DEFAULT (datetime('now'))
	);
INSERT INTO goose_db_version VALUES(1,0,1,'2026-12-20 01:53:37');
INSERT INTO goose_db_version VALUES(2,1,1,'2026-12-20 01:53:37');
CREATE TABLE racks (
    position INTEGER PRIMARY KEY, -- rises in the order of creation
    id       TEXT NOT NULL UNIQUE,
    owner    TEXT NOT NULL,       -- empty for a shared rack
    file     TEXT NOT NULL        -- the text of a rack file
) STRICT;
INSERT INTO racks VALUES(1,'edit1','','id = "edit1"');
CREATE TABLE memory (
    rack   TEXT NOT NULL,
    device TEXT NOT NULL,
    model  TEXT NOT NULL,
    label  INTEGER NOT NULL CHECK (label IN (0, 1)), -- 1: a label's text; 0: a record's JSON
    key    TEXT NOT NULL,
    value  TEXT NOT NULL,
    PRIMARY KEY (rack, device, model, label, key)
) STRICT;
INSERT INTO memory VALUES('edit1','dve','dveous',1,'effect-1','Fly-on');
INSERT INTO memory VALUES('edit1','dve','dveous',0,'effect-1','{"length":120}');
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES('goose_db_version',2);
COMMIT;
