//go:build !linux

package ports

import (
	"runtime"
	"syscall"

	"go.bug.st/serial"
)

// openUART leaves everything to the library, so a BREAK or a parity error
// arrives as an ordinary byte.
func openUART(name string, mode *serial.Mode) (uart, error) {
	control, err := serial.Open(name, mode)
	if err != nil {
		return uart{}, err
	}
	interrupt := func() {
		_ = control.ResetOutputBuffer() // Close alone does not free a blocked Write
		_ = control.Close()
	}
	return uart{control: control, data: guardedPort{control}, interrupt: interrupt, close: func() {}}, nil
}

// guardedPort turns into an error the panic with which the library's select
// meets a descriptor above 1023. The port then goes down, and is tried again.
type guardedPort struct{ serial.Port }

func (g guardedPort) Read(buffer []byte) (n int, err error) {
	defer func() {
		switch failure := recover(); failure.(type) {
		case nil:
		case runtime.Error:
			err = syscall.EMFILE
		default:
			panic(failure)
		}
	}()
	return g.Port.Read(buffer)
}
