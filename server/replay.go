package server

import (
	"context"
	"fmt"
	"io"
	"os"

	"fieldrack/devices/catalog"
	"fieldrack/server/internal/capture"
)

// Replay plays a capture against fresh models, opening no port and storing
// nothing, and writes a summary. The error names the first difference, if any.
func Replay(ctx context.Context, path string, out io.Writer) error {
	file, err := os.Open(path)
	if err != nil {
		return fmt.Errorf("cannot read the capture: %w", err)
	}
	defer file.Close()
	result, err := capture.Replay(ctx, file, catalog.Models())
	if err != nil {
		return fmt.Errorf("%s, %w", path, err)
	}
	_, err = fmt.Fprintln(out, result)
	return err
}
