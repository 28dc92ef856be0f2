// Linc-slave is a small LINC slave: a counter with a menu on an A83's displays.
// It uses nothing of Fieldrack's, so copy it to start a slave of your own.
//
//	go run ./docs/examples/linc-slave /tmp/linc
package main

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"log"
	"math"
	"os"
)

const (
	address  = 7
	identity = 0x42

	// Commands from the master.
	keyPress, potMove, requestStatus, requestKeys = 1, 9, 10, 11
	// Commands to the master.
	softkey, text = 22, 23

	firstSoftkey, upKey, countKey = 83, 0, 12
)

// lengths holds every command, since one of unknown length cannot be skipped.
var lengths = map[byte]int{1: 7, 2: 7, 3: 4, 4: 3, 5: 3, 7: 4, 8: 3, 9: 3, 10: 2, 11: 2, 13: 3, 14: 3, 15: 2, 17: 4}

type counter struct {
	count      int16
	owesStatus bool
	owesMenu   bool
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: linc-slave PTY")
	}
	port, err := os.OpenFile(os.Args[1], os.O_RDWR, 0)
	if err != nil {
		log.Fatal(err)
	}
	log.Fatal(new(counter).serve(port))
}

func (c *counter) serve(port io.ReadWriter) error {
	in := bufio.NewReader(port)
	var data []byte // since our poll
	polled := false
	for {
		b, control, err := readSymbol(in)
		switch {
		case err != nil:
			return err
		case !control && polled:
			data = append(data, b)
		case control:
			c.obey(data)
			if data, polled = data[:0], b == address; polled {
				if err := writePacket(port, c.replies()); err != nil {
					return err
				}
			}
		}
	}
}

// readSymbol undoes the marks: FF FF is the byte FF, and FF 00 x is control byte x.
func readSymbol(in io.ByteReader) (b byte, control bool, err error) {
	if b, err = in.ReadByte(); b != 0xFF {
		return b, false, err
	}
	if b, err = in.ReadByte(); b != 0x00 || err != nil {
		return b, false, err
	}
	b, err = in.ReadByte()
	return b, true, err
}

func writePacket(port io.Writer, replies []byte) error {
	if len(replies) == 0 {
		return nil
	}
	packet := append([]byte{byte(len(replies))}, replies...)
	_, err := port.Write(bytes.ReplaceAll(packet, []byte{0xFF}, []byte{0xFF, 0xFF}))
	return err
}

func (c *counter) obey(data []byte) {
	for len(data) > 0 && lengths[data[0]] > 0 && lengths[data[0]] <= len(data) {
		switch data[0] {
		case requestStatus:
			c.owesStatus = true
		case requestKeys:
			c.owesMenu = true
		case keyPress:
			c.press(data[1]-firstSoftkey, int32(binary.BigEndian.Uint32(data[2:])))
		case potMove:
			c.count, c.owesMenu = c.count+int16(int8(data[2])), true
		}
		data = data[lengths[data[0]]:]
	}
}

func (c *counter) press(key byte, typed int32) {
	if key == upKey {
		c.count++
	} else if key == countKey && typed != math.MinInt32 {
		c.count = int16(typed)
	}
	c.owesMenu = true
}

func (c *counter) replies() (out []byte) {
	const notFieldBased, inverse, whole, wholeEscape = 0x80, 0x10, 0x20, 0x81
	if c.owesStatus {
		out = append(out, notFieldBased, identity) // a status must come first
	}
	if c.owesMenu {
		number := binary.BigEndian.AppendUint16(nil, uint16(c.count))
		out = appendCommand(out, softkey, []byte{address, 0},
			[]byte{upKey, inverse | 2}, []byte("UP"), []byte{countKey, whole | 5}, []byte("COUNT"), number)
		out = appendCommand(out, text, []byte{address, 2, 5}, []byte("The count is "), []byte{wholeEscape}, number,
			[]byte{0xB5}) // five spaces wipe the end of a longer number
	}
	c.owesStatus, c.owesMenu = false, false
	return out
}

// appendCommand writes a command whose second byte is its whole size.
func appendCommand(out []byte, number byte, parts ...[]byte) []byte {
	body := bytes.Join(parts, nil)
	return append(append(out, number, byte(2+len(body))), body...)
}
