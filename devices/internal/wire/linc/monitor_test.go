package linc

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

func TestMonitor(t *testing.T) {
	var got []string
	for _, m := range devicetest.Describe(t, devicetest.Config(t, Protocol, nil),
		"> *25 *40 00 00", "> 00 09 03 FF FF A6 0D 00 00 *02 *03 0A 00", "< 04 30 00", "< 00 00",
		"> *04 0B 00", "< 04 06 04 00 05", "> *05 FC *06 0D", "> 00 *07", "< FF FF FF FF FF FF FF", "> *08", "< 04 30", "> *41",
	) {
		mark := map[[2]bool]string{{true, false}: "routine", {false, true}: "faulty"}[[2]bool{m.Routine, m.Faulty}]
		got = append(got, fmt.Sprintf("%s|%s|%s", devices.FormatSymbols(m.Symbols), m.Text, mark))
	}
	want := []string{
		"*25|Clock 5|routine",
		"*40 00 00 00 09 03 FF FF A6 0D 00 00|Multicast to 0, 3: Offset -90 fields; Seek to field 0 with offset|",
		"*02|Poll 2|routine",
		"*03 0A 00|Poll 3: Request status|routine",
		"04 30 00 00 00|Slave 3: Status of identity 30, stopped at field 0|routine",
		"*04 0B 00|Poll 4: Request softkeys|",
		"04 06 04 00 05|Slave 4: Learned data 0005|",
		"*05 FC|Poll 5: " + ErrLoneByte.Error() + "|routine",
		"*06 0D 00|Poll 6: " + ErrCutCommand.Error() + "|faulty",
		"*07|Poll 7|routine",
		"FF FF FF FF FF FF FF|" + ErrUnknownReply.Error() + "|faulty",
		"*08|Poll 8|routine",
		"*41|ETX|routine",
		"04 30|" + ErrShort.Error() + "|faulty",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

// On a real line a slave answers while the data after its poll is still going out.
func TestMonitorFollowsBothSidesTalkingAtOnce(t *testing.T) {
	got := devicetest.Describe(t, devicetest.Config(t, Protocol, nil),
		"> *03", "< 04", "> 0A", "< 30", "> 00", "< 00 00 00", "> *41")
	for _, m := range got {
		if m.Faulty || !m.Routine {
			t.Errorf("%s was described as %q", devices.FormatSymbols(m.Symbols), m.Text)
		}
	}
	if len(got) != 3 || got[0].Text != "Poll 3: Request status" {
		t.Errorf("got %v", got)
	}
}

func TestSendBox(t *testing.T) {
	type given = map[string]any
	rows := []struct {
		name  string
		given given
		hex   string
	}{
		{"Poll", nil, "*20 *03 *41"},
		{"Request status", nil, "*20 *03 0A 00 *41"},
		{"Request softkeys", nil, "*20 *03 0B 00 *41"},
		{"Set offset", given{"fields": -90}, "*20 *03 03 FF FF A6 *41"},
		{"Seek", given{"fields": 300}, "*20 *03 04 01 2C *41"},
		{"Seek by", nil, "*20 *03 04 40 02 *41"},
		{"Seek with offset", given{"cue": true}, "*20 *03 0D 80 00 *41"},
		{"Run", nil, "*20 *03 05 03 E8 *41"},
		{"Run with offset", nil, "*20 *03 0E 03 E8 *41"},
		{"Learn", nil, "*20 *03 0F 01 *41"},
		{"Recall", nil, "*20 *03 11 01 00 03 *41"},
		{"Press key", nil, "*20 *03 01 53 80 00 00 00 00 *41"},
		{"Press key with number", given{"value": 15, "places": 1}, "*20 *03 01 53 00 00 00 0F 01 *41"},
		{"Release key", nil, "*20 *03 02 53 80 00 00 00 00 *41"},
		{"Turn softpot", given{"softpot": 2, "x": -1}, "*20 *03 09 02 FF *41"},
		{"Move joystick", given{"z": 9}, "*20 *03 07 00 00 09 *41"},
		{"Move trackball", given{"y": 9}, "*20 *03 08 00 09 *41"},
		{"Status", given{"direction": 1}, "04 30 00 00 80"},
		{"Status, not field-based", nil, "02 80 30"},
		{"Learned data", nil, "04 06 03 00 03"},
		{"Softkey", given{"text": "GO"}, "08 16 08 03 00 00 02 47 4F"},
		{"Text", given{"text": "GO", "row": 64}, "07 17 07 03 00 40 47 4F"},
		{"Joystick legend", given{"text": ""}, "0A 04 03 00 00 00 00 00 00 00 00"},
		{"Trackball legend", nil, "0A 03 03 48 45 4C 4C 4F 00 00 00"},
	}
	config := devicetest.Config(t, Protocol, nil)
	config.Address = 3
	if got := devicetest.Build(t, config, "Learn", given{"slave": 31}); got != "*20 *1F 0F 01 *41" {
		t.Errorf("a learn for another slave built %s", got)
	}
	for _, row := range rows {
		if got := devicetest.Build(t, config, row.name, row.given); got != row.hex {
			t.Errorf("%s built %s, want %s", row.name, got, row.hex)
		}
	}
	if len(rows) != len(Protocol.Commands) {
		t.Errorf("%d of %d commands were tried", len(rows), len(Protocol.Commands))
	}
}

func TestIdentityMustNotLookLikeACommand(t *testing.T) {
	for identity := 1; identity <= 0xFF; identity++ {
		reserved := slices.Contains([]int{3, 4, 6, 22, 23, 0x80}, identity)
		if _, err := devices.Resolve(Protocol.Settings, map[string]any{"identity": identity}); (err != nil) != reserved {
			t.Errorf("identity %02X gave %v", identity, err)
		}
	}
}
