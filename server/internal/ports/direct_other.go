//go:build !unix

package ports

// direct never makes progress here, where no call is sure not to wait. All
// writing is then done by the outbox's goroutine.
type direct struct{}

func newDirect(any) *direct { return &direct{} }

func (*direct) write([]byte) int { return 0 }

func (*direct) read([]byte) int { return 0 }
