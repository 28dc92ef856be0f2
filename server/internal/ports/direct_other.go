//go:build !unix

package ports

import "io"

// direct never makes progress here, where no call is sure not to wait. All
// writing is then done by the outbox's goroutine.
type direct struct{}

func newDirect(any) *direct { return &direct{} }

func (*direct) write([]byte) int { return 0 }

func (*direct) read([]byte) int { return 0 }

func (*direct) await(stream io.Reader, data []byte) (int, error) { return stream.Read(data) }
