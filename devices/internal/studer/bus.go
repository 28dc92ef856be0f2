package studer

import (
	"fmt"

	"fieldrack/devices"
	"fieldrack/devices/internal/wire/esbus"
	wire "fieldrack/devices/internal/wire/studer"
)

// softwareDate is the week and year in the answer to ETYP: those of the last
// revision of the protocol manual.
const softwareDate = "09/97"

// bus is an emulated recorder's end of the ESbus.
type bus struct {
	recorder  *recorder
	port      devices.Port
	tributary *esbus.Tributary

	equipment []byte
	items     []wire.Item
	reply     []byte
}

// Connect implements [devices.Device].
func (r *recorder) Connect(port devices.Port) devices.Adapter {
	b := &bus{recorder: r, port: port, equipment: r.equipmentType()}
	b.tributary = esbus.NewTributary(r.host, port, wire.MaxMessage, b)
	port.Track(b.tributary.State())
	return b.tributary
}

func (s *spec) equipmentType() []byte {
	return fmt.Appendf(nil, "STUDER\r%s\r%s\r", s.identity, softwareDate)
}

// Obey implements [esbus.Dialect]. A block that the model cannot read from end
// to end does nothing at all, since it was most likely meant for another model.
func (b *bus) Obey(message []byte) {
	if err := b.parse(message); err != nil {
		b.port.Report(devices.Refused, err.Error())
		return
	}
	for _, item := range b.items {
		if item.Keyword == wire.Read {
			b.answer(item.Tally)
		} else if item.Fault != nil {
			b.port.Report(devices.Refused, item.String())
		} else if err := b.recorder.obey(item); err != nil {
			b.recorder.host.Changed() // a motion that fails shows in the tally
			b.port.Report(devices.Refused, err.Error())
		} else {
			b.port.Report(devices.Obeyed, item.String())
		}
	}
}

func (b *bus) parse(message []byte) (err error) {
	features := b.recorder.features
	if b.items, err = wire.Parse(b.items[:0], message, features); err != nil {
		return err
	}
	for _, item := range b.items {
		if !features.Takes(item.Keyword) {
			return fmt.Errorf("the %s has no %s", b.recorder.badge, item.Keyword)
		}
	}
	return nil
}

func (b *bus) answer(tally wire.Tally) {
	value, has := b.recorder.tally(tally)
	if !has {
		b.port.Report(devices.Refused, fmt.Sprintf("the %s has no %s", b.recorder.badge, tally))
		return
	}
	response := wire.Item{Keyword: wire.Response, Tally: tally, Value: value, Text: b.equipment}
	b.reply = response.Append(b.reply[:0], b.recorder.features)
	if b.tributary.Queue(b.reply) {
		b.port.Report(devices.Answered, "")
	} else {
		b.port.Report(devices.Refused, "too many replies are waiting: fetch them with TEN")
	}
}
