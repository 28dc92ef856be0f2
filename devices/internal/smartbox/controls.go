package smartbox

import (
	"errors"
	"fmt"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/smartbox/board"
	"fieldrack/devices/internal/smartbox/terminal"
	"fieldrack/devices/internal/smartbox/workspace"
	wire "fieldrack/devices/internal/wire/albertlink"
)

// hostControls are the controls that make the panel a host. They speak to the
// box in the link's own events, so they serve an emulated box and a real one.
type hostControls struct {
	*desk

	// do sends events in order, and stops at the first that the box refuses.
	do      func(requests ...wire.Request) error
	outputs func() byte
	tracing func() bool
}

func request(event wire.HostEvent, data ...byte) wire.Request {
	return wire.Request{Event: event, Payload: wire.Bytes(data...)}
}

func textRequest(event wire.HostEvent, texts ...string) wire.Request {
	return wire.Request{Event: event, Payload: wire.Texts(texts...)}
}

func labelRequest(label workspace.Label) wire.Request {
	return wire.Request{
		Event: wire.HostWriteLabel, Payload: wire.Bytes(wire.Flag(label.Soft)).With(label.Source, label.Name),
	}
}

func (c hostControls) list() []devices.Control {
	key := func(name, help string, r wire.Request) devices.Control {
		return devices.Key(name, help, func() error { return c.do(r) })
	}
	controls := []devices.Control{
		devices.Text("command", "Runs a line of the language, in place of any program.", workspace.MaxLine, c.command),
		key("escape", "Stops the program. Outputs and motors stay as they are.", request(wire.HostEscape)),
		devices.Text("answer", "Answers the program's question.", workspace.MaxLine, c.answer),
		devices.Text("keys", "Types keys for INKEY and GET to read.", terminal.MaxKeys, c.keys),
		devices.Data("put", "Stores a procedure, given as its name and its text.", c.put),
		devices.Data("label", "Gives a source a label, or with an empty name takes it away.", c.label),
		devices.Text("import", "Adds the procedures and labels of a procedure file.", workspace.MaxFile, c.load),
		devices.Choice("example", "Adds one of the example programs.", terminal.Examples, func(name string) error {
			text, _ := terminal.Example(name)
			return c.load(text)
		}),
		devices.Switch("trace", "Shows each line of a procedure on the console as it runs.", c.tracing, c.trace),
		devices.Switch("stepping", "Holds a traced program before each line.",
			func() bool { return c.terminal.Stepping }, c.setStepping),
		devices.Key("step", "Runs the line that the program is held at.", c.step),
		key("clock-start", "Starts the box's clock.", request(wire.HostClock, wire.ClockStart)),
		key("clock-stop", "Stops the box's clock.", request(wire.HostClock, wire.ClockStop)),
		key("clock-reset", "Sets the box's clock to zero.", request(wire.HostClock, wire.ClockReset)),
		devices.Number("time-of-day", "Sets what RTC reads, in seconds since midnight.", 0, 24*60*60-1, c.setTime),
		devices.Key("clear", "Clears the console and the printer's paper.", c.clear),
		devices.Text("delete-file", "Deletes a file that a program wrote.", terminal.MaxFileName, c.deleteFile),
	}
	for line := range board.Lines {
		controls = append(controls, devices.Switch(
			fmt.Sprintf("output-%d", line), fmt.Sprintf("Turns output %d on or off by hand.", line),
			func() bool { return c.outputs()>>line&1 != 0 },
			func(on bool) error { return c.do(request(wire.HostSetPort, wire.Flag(on)<<line, ^byte(1<<line))) },
		))
	}
	return controls
}

// checkLines refuses text that the line could not carry.
func checkLines(lines ...string) error {
	for _, line := range lines {
		if err := workspace.CheckLine(line); err != nil {
			return devices.BadInput("%v", err)
		}
	}
	return nil
}

func (c hostControls) command(line string) error {
	if err := checkLines(line); err != nil {
		return err
	}
	echo := wire.Request{Event: wire.HostSteadyLine, Payload: wire.Bytes(wire.LabelsAsSet).With(line)}
	return c.do(echo, textRequest(wire.HostCmd, line))
}

func (c hostControls) answer(line string) error {
	switch err := checkLines(line); {
	case err != nil:
		return err
	case c.terminal.Question.Kind == "":
		return errors.New("the program has not asked the panel anything")
	case c.terminal.Question.Kind == "prompt":
		return c.do(request(wire.HostPromptBack))
	default:
		return c.do(textRequest(wire.HostAskBack, line))
	}
}

func (c hostControls) keys(typed string) error {
	keys := c.terminal.Keys
	for _, r := range typed {
		if !wire.Printable(r) && string(r) != wire.NewLine {
			return devices.BadInput("the box has no key %q", r)
		}
		keys = append(keys, byte(r))
	}
	if len(keys) > terminal.MaxKeys {
		return errors.New("the program has not read the earlier keys")
	}
	c.terminal.Keys = keys
	return nil
}

// procedureText is the value of the control put.
type procedureText struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

func (c hostControls) put(p procedureText) error {
	if len(p.Text) > workspace.MaxFile {
		return devices.BadInput("a procedure has at most %d bytes", workspace.Memory)
	}
	lines := wire.Lines(workspace.Tidy(p.Text))
	for i, line := range lines {
		if err := workspace.CheckLine(line); err != nil {
			return devices.BadInput("line %d: %v", i+1, err)
		}
	}
	if err := checkLines(p.Name); err != nil {
		return err
	}
	return c.do(textRequest(wire.HostPut, p.Name, wire.Body(lines)))
}

func (c hostControls) label(label workspace.Label) error {
	if err := checkLines(label.Source, label.Name); err != nil {
		return err
	}
	return c.do(labelRequest(label))
}

func (c hostControls) load(text string) error {
	requests, err := c.terminal.Import(text)
	if err != nil {
		return err
	}
	return c.do(requests...)
}

func (c hostControls) trace(on bool) error {
	c.terminal.Stepping = c.terminal.Stepping && on
	return c.do(c.releasing(!on, request(wire.HostTraceFl, wire.Flag(on)))...)
}

// setStepping turns the trace on and off with it, since only a traced line holds.
func (c hostControls) setStepping(on bool) error {
	err := c.trace(on)
	c.terminal.Stepping = on && err == nil
	return err
}

// releasing adds to an event the one that lets a held program go.
func (c hostControls) releasing(release bool, r wire.Request) []wire.Request {
	if release && c.terminal.Held {
		return []wire.Request{r, request(wire.HostTraceCont)}
	}
	return []wire.Request{r}
}

func (c hostControls) step() error {
	if !c.terminal.Held {
		return errors.New("no program is held: turn on stepping, and run one")
	}
	return c.do(request(wire.HostTraceCont))
}

func (c hostControls) setTime(seconds int) error {
	c.terminal.Midnight = c.host.Now() - time.Duration(seconds)*time.Second
	return nil
}

func (c hostControls) clear() error {
	c.terminal.Console.Clear()
	c.terminal.Printer.Clear()
	return nil
}

func (c hostControls) deleteFile(name string) error {
	defer c.saveFiles()
	return c.terminal.Disk.Remove(name)
}
