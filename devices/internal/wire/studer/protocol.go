package studer

import (
	"maps"
	"slices"
	"strings"

	"fieldrack/devices"
	"fieldrack/devices/internal/wire/esbus"
)

// Protocol describes the protocol to the rack.
var Protocol = &devices.Protocol{
	Name:       "esbus",
	Title:      "Studer ESbus",
	Line:       esbus.Line,
	Address:    esbus.AddressParam,
	Settings:   esbus.Settings,
	NeedsBreak: true,
	NewMonitor: func(config *devices.PortConfig) devices.Monitor { return esbus.NewMonitor(config, describe) },
	Commands:   slices.Concat(keywordCommands(), esbus.Commands),
	Seal:       esbus.Seal,
}

// field is what a person fills in for a keyword, and the way to its item.
type field struct {
	param *devices.Param
	fill  func(*Item, devices.Values) error
}

// keywordCommands offers every keyword that a controller sends.
func keywordCommands() []devices.Command {
	var commands []devices.Command
	for _, keyword := range slices.Sorted(maps.Keys(keywords)) {
		switch r := keywords[keyword]; keyword {
		case Response:
		case Read:
			commands = append(commands, offer(r.words, keyword, 0, tallyField()))
		case SetReady:
			commands = append(commands,
				offer("Ready (2 tracks)", keyword, 0, tracksField(2)),
				offer("Ready (24 tracks)", keyword, Multitrack, tracksField(24)))
		default:
			commands = append(commands, offer(r.words, keyword, 0, r.field()))
		}
	}
	return commands
}

func offer(name string, keyword Keyword, features Features, f field) devices.Command {
	command := devices.Command{Name: name, Direction: devices.ToUnit}
	if f.param != nil {
		command.Params = []devices.Param{*f.param}
	}
	command.Build = func(port *devices.PortConfig, values devices.Values) ([]devices.Symbol, error) {
		item := Item{Keyword: keyword}
		if f.fill != nil {
			if err := f.fill(&item, values); err != nil {
				return nil, err
			}
		}
		return esbus.Addressed(port, item.Append(nil, features)), nil
	}
	return command
}

func (r row) field() field {
	switch {
	case r.choices != nil:
		return choiceField("value", "The setting.", r.choices, func(item *Item, value int) { item.Value = value })
	case r.form == rateForm:
		return rateField(1542)
	case r.form == shuttleForm:
		return rateField(127_000)
	case r.form == timeForm || r.form == presetForm:
		return timeField()
	case r.form == byteForm:
		return field{
			&devices.Param{Name: "value", Help: "The setting.", Kind: devices.NumberKind, Max: 0xFF, Default: 0},
			func(item *Item, values devices.Values) error { item.Value = values.Int("value"); return nil },
		}
	default:
		return field{}
	}
}

func choiceField(name, help string, choices map[int]string, set func(*Item, int)) field {
	codes := slices.Sorted(maps.Keys(choices))
	param := &devices.Param{Name: name, Help: help, Kind: devices.ChoiceKind, Default: choices[codes[0]]}
	for _, code := range codes {
		param.Choices = append(param.Choices, choices[code])
	}
	return field{param, func(item *Item, values devices.Values) error {
		choice, err := param.Check(values.Text(name))
		if err == nil {
			set(item, codes[slices.IndexFunc(param.Choices, func(c string) bool { return c == choice })])
		}
		return err
	}}
}

func tallyField() field {
	choices := map[int]string{}
	for tally, r := range tallies {
		choices[int(tally)] = strings.ToLower(r.words)
	}
	return choiceField("tally", "What to ask for. Poll and TEN then fetch the reply.", choices,
		func(item *Item, code int) { item.Tally = Tally(code) })
}

func rateField(limit int) field {
	return field{
		&devices.Param{
			Name: "speed", Help: "1000 is play, and below zero is reverse.",
			Kind: devices.NumberKind, Min: -limit, Max: limit, Default: 1000,
		},
		func(item *Item, values devices.Values) error { item.Value = RateOf(values.Int("speed")); return nil },
	}
}

// RateOf returns the rate of a speed given in thousandths of play.
func RateOf(thousandths int) int { return int(int64(thousandths) * PlayRate / 1000) }

func timeField() field {
	return field{
		&devices.Param{
			Name: "time", Help: "A timer reading, such as 00:01:02.3 or -5.", Kind: devices.TextKind, Max: 20, Default: "0:00",
		},
		func(item *Item, values devices.Values) error {
			t, err := ParseTenths(values.Text("time"))
			item.Value = int(t)
			return err
		},
	}
}

func tracksField(count int) field {
	return field{
		&devices.Param{
			Name: "tracks", Help: "The tracks to make ready. The rest become safe.",
			Kind: devices.NumbersKind, Min: 1, Max: count, Default: []int{1},
		},
		func(item *Item, values devices.Values) error {
			for _, track := range values.Ints("tracks") {
				item.Value |= 1 << (track - 1)
			}
			return nil
		},
	}
}
