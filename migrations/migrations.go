// Package migrations holds the database's schema, as numbered SQL files that
// are applied in order, each in a transaction. A file that has been released is
// never changed: add another.
package migrations

import "embed"

// Files holds the migrations, in goose's format.
//
//go:embed *.sql
var Files embed.FS
