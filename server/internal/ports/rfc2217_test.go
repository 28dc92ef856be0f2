package ports

import (
	"net"
	"testing"

	"fieldrack/devices"
)

const (
	anyTelnetPort = "rfc2217-listen:127.0.0.1:0"
	askBinary     = "FF FB 00 FF FD 00 "
)

// com wraps a command of the COM port option.
func com(body string) string { return "FF FA 2C " + body + " FF F0 " }

func telnetClient(t *testing.T, d *deck) net.Conn {
	t.Helper()
	client := d.dial()
	expect(t, client, askBinary)
	ask(t, client, "FF FB 2C", "FF FD 2C "+com("6B B0"))
	return client
}

func TestRFC2217ServerAnswers(t *testing.T) {
	client := telnetClient(t, openDeck(t, anyTelnetPort))
	for _, step := range []struct{ name, request, answer string }{
		{"option, the other way", "FF FD 2C", "FF FB 2C"},
		{"agreement needs no answer, nor does a repeat", "FF FD 00 FF FB 00 FF FB 2C FF FD 03", "FF FB 03"},
		{"echo is refused", "FF FD 01 FF FB 01", "FF FC 01 FF FE 01"},
		{"an unknown option is refused", "FF FE C8 FF FD C8", "FF FC C8"},
		{"an option is withdrawn once", "FF FE 03 FF FE 03", "FF FC 03"},
		{"signature", com("00"), com("64 46 69 65 6C 64 72 61 63 6B")},
		{"the line's speed", com("01 00 00 00 00"), com("65 00 00 96 00")},
		{"the line's framing", com("02 00") + com("03 00") + com("04 00"), com("66 08") + com("67 02") + com("68 01")},
		{"FF is doubled in a value", com("01 00 00 FF FF 00"), com("65 00 00 FF FF 00")},
		{"a setting is remembered", com("01 00 00 00 00"), com("65 00 00 FF FF 00")},
		{"framing", com("02 07") + com("03 03") + com("04 02"), com("66 07") + com("67 03") + com("68 02")},
		{"flow control", com("05 00") + com("05 13") + com("05 00"), com("69 01") + com("69 13") + com("69 13")},
		{"DTR and RTS", com("05 09") + com("05 07") + com("05 0A"), com("69 09") + com("69 09") + com("69 0B")},
		{"inbound flow control", com("05 0D"), com("69 0E")},
		{"purge", com("0C 03"), com("70 03")},
		{"polls", com("06") + com("0B 10") + com("07"), com("6A 00") + com("6F 10") + com("6B 10")},
		{"nonsense is passed over", "FF FA FF F0 FF FA 18 01 FF F0 FF F1 " + com("01") + com("63 01") + play, ack},
	} {
		t.Run(step.name, func(t *testing.T) { ask(t, client, step.request, step.answer) })
	}
}

func TestRFC2217IsCleanWithoutBinary(t *testing.T) {
	d := openDeck(t, anyTelnetPort)
	client := telnetClient(t, d)
	say(t, client, "0D 00 0D 0A "+everyByte()+" FF")
	d.hears("0D 00 0D 0A " + everyByte())
	d.Send(parse(everyByte()))
	expect(t, client, everyByte()+" FF")
}

func TestRFC2217SettingsDoNotDisturbACommand(t *testing.T) {
	d := openDeck(t, anyTelnetPort)
	client := telnetClient(t, d)
	ask(t, client, "20 "+com("01 00 00 96 00"), com("65 00 00 96 00"))
	ask(t, client, "01 "+com("0C 01")+"21", com("70 01")+ack)
	d.awaitHangups(0)
}

func TestRFC2217ServerCarriesBreak(t *testing.T) {
	d := openDeck(t, anyTelnetPort)
	client := telnetClient(t, d)
	ask(t, client, "01 "+com("05 05")+com("05 05")+com("05 06")+"02 FF F3 03", com("69 05")+com("69 05")+com("69 06"))
	d.hears("01 BREAK 02 BREAK 03")

	d.Send(parse("04 BREAK 05"))
	expect(t, client, "04 "+com("6A 10")+"05")
	ask(t, client, com("0A 00"), com("6E 00"))
	d.Send(parse("06 BREAK 07"))
	expect(t, client, "06 07")
}

func TestRFC2217ServerHintsAtWrongSettings(t *testing.T) {
	d := openDeck(t, anyTelnetPort)
	client := telnetClient(t, d)
	say(t, client, com("01 00 00 25 80")+com("03 01"))
	d.awaitHint("9600 baud")
	say(t, client, com("01 00 00 96 00"))
	d.awaitHint("parity set to none")
	telnetClient(t, d)
	d.awaitHint("")
}

func TestRFC2217ClientSetsUpADeviceServer(t *testing.T) {
	server := deviceServer(t, "127.0.0.1:0")
	d := openDeck(t, "rfc2217:"+server.Addr().String())
	conn := answerCall(t, server)
	expect(t, conn, askBinary+"FF FB 2C")
	ask(t, conn, "FF FD 2C", com("05 01")+com("0A 10")+com("01 00 00 96 00")+com("02 08")+com("03 02")+com("04 01"))

	d.Send(parse("FF BREAK 82"))
	d.SetLine(devices.Line{Baud: 9600, Parity: devices.NoParity})
	expect(t, conn, "FF FF "+com("05 05")+com("05 06")+"82 "+com("01 00 00 25 80")+com("02 08")+com("03 01")+com("04 01"))

	say(t, conn, "01 "+com("6A 70")+com("6A 60")+"FF FF "+com("65 00 00 4B 00"))
	d.hears("01 BREAK FF")
	d.awaitHint("19200 baud")

	conn.Close()
	conn = answerCall(t, server)
	expect(t, conn, askBinary+"FF FB 2C")
	ask(t, conn, "FF FD 2C", com("05 01")+com("0A 10")+com("01 00 00 25 80"))
}

func TestRFC2217ClientWarnsOfAServerWithoutIt(t *testing.T) {
	for name, answer := range map[string]string{"refusal": "FF FE 2C", "silence": ""} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server := deviceServer(t, "127.0.0.1:0")
			d := openDeck(t, "rfc2217:"+server.Addr().String())
			say(t, answerCall(t, server), answer)
			d.awaitHint("has not agreed to RFC 2217")
		})
	}
}

func TestRFC2217EndsUnderstandEachOther(t *testing.T) {
	unit := openDeck(t, anyTelnetPort)
	controller := openDeck(t, unit.Status().Endpoint)
	controller.awaitUp()
	controller.Send(parse("BREAK FF " + play))
	unit.hears("BREAK FF " + play)
	unit.Send(parse("BREAK"))
	controller.hears(ack + " BREAK")
}
