//go:build unix && !linux

package ports

import "golang.org/x/sys/unix"

// Only Linux lets a program make its system calls itself.

func quickRead(fd int, data []byte) (int, error)  { return unix.Read(fd, data) }
func quickWrite(fd int, data []byte) (int, error) { return unix.Write(fd, data) }
