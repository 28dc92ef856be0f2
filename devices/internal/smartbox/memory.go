package smartbox

// The memory map. The real figures for Lomem and Himem are not known.
const (
	ramSize = 0x8000
	lomem   = 0x0600
	himem   = ramSize - 1
)

// memory is the RAM that jobs read and write. Nothing in it is ever run, and the
// procedures are kept elsewhere, so a host cannot harm them.
type memory struct {
	RAM                  []byte // empty until it is first written
	Lomem, Himem, Topmem int
}

func newMemory() memory { return memory{Lomem: lomem, Himem: himem, Topmem: himem} }

// reset keeps the contents, as the battery does.
func (m *memory) reset() { m.Lomem, m.Himem, m.Topmem = lomem, himem, himem }

// read gives 0 above the RAM, where the real box has its chips and its ROM.
func (m *memory) read(dst []byte, address, length int) []byte {
	for i := range length {
		if at := int(uint16(address + i)); at < len(m.RAM) {
			dst = append(dst, m.RAM[at])
		} else {
			dst = append(dst, 0)
		}
	}
	return dst
}

func (m *memory) write(address int, data []byte) {
	if m.RAM == nil {
		m.RAM = make([]byte, ramSize)
	}
	for i, b := range data {
		if at := int(uint16(address + i)); at < ramSize {
			m.RAM[at] = b
		}
	}
}
