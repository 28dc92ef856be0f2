package ports

// macOS does not report the opening of a device, so no door is watched.

func startWatching(*door, string) {}

func stopWatching(*door) {}

func readJournal() {}
