package main

import (
	"fmt"
	"io"
	"net"
	"os"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// serveEcho is the baseline: a Go program that only writes back what it reads,
// on a pty and on TCP. It prints its TCP address.
func serveEcho(link string) error {
	blocking, slave, err := pty.Open()
	if err != nil {
		return err
	}
	if _, err := term.MakeRaw(int(slave.Fd())); err != nil {
		return err
	}
	defer slave.Close()
	// Like every socket in Go, the master waits in the runtime's poller.
	fd, err := unix.Dup(int(blocking.Fd()))
	if err != nil {
		return err
	}
	if err := unix.SetNonblock(fd, true); err != nil {
		return err
	}
	if err := os.Symlink(slave.Name(), link); err != nil {
		return err
	}
	go echo(os.NewFile(uintptr(fd), "master"))

	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	fmt.Println(listener.Addr())
	for {
		conn, err := listener.Accept()
		if err != nil {
			return err
		}
		go echo(conn)
	}
}

func echo(stream io.ReadWriter) {
	buffer := make([]byte, 256)
	for {
		n, err := stream.Read(buffer)
		if err != nil {
			return
		}
		if _, err := stream.Write(buffer[:n]); err != nil {
			return
		}
	}
}
