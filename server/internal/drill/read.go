package drill

import (
	"errors"
	"fmt"
	"go/token"
	"slices"
	"strings"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/goal"
	"fieldrack/server/internal/rackfile"
	"fieldrack/server/internal/textfile"
)

const cablesOnly = "a drill can have cables only"

// The keys of each kind of table.
var (
	drillKeys = []string{
		"id", "name", "summary", "level", "minutes", "done", "standard", "drop_frame", "setup", "wrong",
		"define", "device", "mistake", "step",
	}
	stepKeys    = []string{"say", "goal", "hint", "light", "traffic", "begin", "solution", "phase", "choice", "mistake"}
	phaseKeys   = []string{"when", "min_ms", "max_ms"}
	choiceKeys  = []string{"text", "wrong"}
	mistakeKeys = []string{"when", "say", "spoils"}
)

// misplaced holds the remedy for each key that may have slipped into the table below its own.
var misplaced = func() map[string]string {
	remedies := map[string]string{}
	for _, key := range drillKeys {
		remedies[key] = "It belongs to the drill: move it to the top of the file, above the first table."
	}
	for _, key := range stepKeys {
		remedies[key] = "It belongs to a step: move it under its [[step]], above any phase, choice or mistake."
	}
	return remedies
}()

// reworded puts in terms of a drill what the reader of rack files says.
var reworded = strings.NewReplacer(
	"a rack file", "a drill",
	"the rack has no id", "the drill has no id",
	"[[device]] and [[device.port]]", "[[device]] and [[step]]",
	"[[device]] or [[device.port]] line", "[[step]] or [[device]] line",
	"[[device]], [[device.port]] or", "a table's header such as [[step]], or",
	`Put a Windows path in single quotes, as in 'serial:\\.\COM10', or write it with / for \.`,
	"Put the text in single quotes.",
)

// reader checks a drill's file.
type reader struct {
	top   rackfile.Source
	drill *Drill
	scope goal.Scope
}

// Parse reads a drill's file. Every error is a [*rackfile.Fault]. Whether its
// controls exist and its solution works is for [Prove] to say.
func Parse(data []byte, models []*devices.Model) (*Drill, error) {
	d, err := parse(data, models)
	if fault, ok := errors.AsType[*rackfile.Fault](err); ok {
		fault.Cause, fault.Remedy = reworded.Replace(fault.Cause), reworded.Replace(fault.Remedy)
	}
	return d, err
}

func parse(data []byte, models []*devices.Model) (*Drill, error) {
	if len(data) > MaxSize {
		return nil, faultAt(1, "Split it into several drills.", "the file is larger than %d KB", MaxSize>>10)
	}
	top, err := rackfile.ReadSource(data)
	if err != nil {
		return nil, err
	}
	r := reader{top: top, drill: &Drill{}}
	r.drill.File, _ = textfile.Decode(data) // it has just been decoded once
	top.Only(drillKeys, misplaced)
	if r.rack(models); top.Err() == nil {
		r.body()
	}
	if err := top.Err(); err != nil {
		return nil, err
	}
	return r.drill, nil
}

func faultAt(line int, remedy, format string, args ...any) *rackfile.Fault {
	return &rackfile.Fault{Line: line, Cause: fmt.Sprintf(format, args...), Remedy: remedy}
}

// note gives a fault its line and keeps it, if there is one.
func (r *reader) note(line int, fault *rackfile.Fault) {
	if fault != nil {
		fault.Line = line
		r.top.Note(fault)
	}
}

func (r *reader) rack(models []*devices.Model) {
	units := r.top.Tables("device", "[[device]]")
	for _, unit := range units {
		for _, port := range unit.Tables("port", "[[device.port]]") {
			attach := strings.ToLower(port.Text("attach", rackfile.MaxAttachLength))
			if attach != "" && !strings.HasPrefix(attach, "cable") {
				port.Fail("attach", cablesOnly, `Write attach = "cable:NAME".`)
			}
		}
	}
	if len(units) > MaxDevices {
		units[MaxDevices].Fail("", fmt.Sprintf("a drill has at most %d devices", MaxDevices), "Keep those that it needs.")
	}
	if r.drill.Rack = r.top.Rack(models); len(units) == 0 {
		r.top.Fail("", "the drill has no device", "Add a [[device]] table for each unit, as in a rack file.")
	}
}

func (r *reader) body() {
	d, top := r.drill, r.top
	d.ID, d.Name = d.Rack.ID, d.Rack.Name
	d.Summary, d.Done = prose(top, "summary"), prose(top, "done")
	d.Level = top.Number("level", &devices.Param{Kind: devices.NumberKind, Min: 1, Max: len(Levels), Default: 1})
	d.Minutes = top.Number("minutes", &devices.Param{Kind: devices.NumberKind, Min: 1, Max: 120, Default: 5})
	r.definitions(top.Table("define"))
	d.setup, d.wrong, d.mistakes = r.script(top, "setup"), r.script(top, "wrong"), r.mistakes(top, "[[mistake]]")

	for _, table := range limited(top, "step", "[[step]]", MaxSteps) {
		d.Steps = append(d.Steps, r.step(table))
	}
	if len(d.Steps) == 0 {
		top.Fail("", "the drill has no step", "Add a [[step]] table, with say, goal and solution.")
	}
	if len(d.taps()) > maxTaps {
		top.Fail("", fmt.Sprintf("the drill counts more than %d kinds of traffic", maxTaps), "Split it into several.")
	}
}

func (d *Drill) taps() []goal.Tap {
	var taps []goal.Tap
	for _, c := range d.conditions {
		for _, tap := range c.Taps {
			if !slices.Contains(taps, tap) && len(taps) <= maxTaps {
				taps = append(taps, tap)
			}
		}
	}
	return taps
}

// prose returns text for a trainee, with the file's line breaks taken out.
func prose(table rackfile.Source, key string) string {
	return strings.Join(strings.Fields(table.Text(key, MaxText)), " ")
}

// needed is prose that must be given.
func needed(table rackfile.Source, key, what string) string {
	text := prose(table, key)
	if text == "" {
		table.Fail(key, key+" is missing", fmt.Sprintf(`Add %s = "…", with %s.`, key, what))
	}
	return text
}

func limited(table rackfile.Source, key, header string, limit int) []rackfile.Source {
	tables := table.Tables(key, header)
	if len(tables) > limit {
		tables[limit].Fail("", fmt.Sprintf("there are more than %d of %s", limit, header), "Split the drill into several.")
		return nil
	}
	return tables
}

func (r *reader) definitions(table rackfile.Source) {
	r.scope = goal.Scope{Rack: r.drill.Rack, Names: map[string]string{}}
	for _, name := range table.Keys() {
		if !token.IsIdentifier(name) || r.drill.Rack.Device(name) != nil {
			table.Fail(name, fmt.Sprintf("%.60q cannot name an expression", name), "Use letters and _, and no device's id.")
		}
		r.scope.Names[name] = table.Text(name, goal.MaxLength)
	}
	for _, name := range table.Keys() {
		r.compile(r.scope.Names[name], table.Line(name)) // so that a fault is placed here, not where it is used
	}
}

func (r *reader) compile(text string, line int) *condition {
	if r.top.Err() != nil {
		return nil
	}
	expr, err := goal.Compile(text, r.scope)
	if fault, ok := errors.AsType[*rackfile.Fault](err); ok {
		r.note(line, fault)
		return nil
	}
	c := &condition{Expr: expr, line: line}
	r.drill.conditions = append(r.drill.conditions, c)
	return c
}

func (r *reader) condition(table rackfile.Source, key string) *condition {
	text := table.Text(key, goal.MaxLength)
	if text == "" {
		table.Fail(key, key+" is missing", fmt.Sprintf("Add %s = '…', with what must be true of the rack.", key))
	}
	return r.compile(text, table.Line(key))
}

func (r *reader) step(table rackfile.Source) Step {
	table.Only(stepKeys, misplaced)
	step := Step{Say: needed(table, "say", "the instruction"), Hint: prose(table, "hint"), line: table.Line("")}
	step.phases, step.Choices = r.phases(table), choices(table)
	hasGoal := slices.Contains(table.Keys(), "goal")
	switch asks, timed := len(step.Choices) > 0, len(step.phases) > 0; {
	case asks && timed, hasGoal && (asks || timed):
		table.Fail("goal", "a step has a goal, phases or choices, and only one of them", "Make it two steps.")
	case !asks && !timed:
		step.phases = []phase{{when: r.condition(table, "goal")}}
	}
	step.Lights, step.Traffic = r.lights(table), r.traffic(table)
	step.mistakes = r.mistakes(table, "[[step.mistake]]")
	step.begin, step.solution = r.script(table, "begin"), r.script(table, "solution")
	if right := slices.IndexFunc(step.Choices, Choice.isRight); right >= 0 {
		answer := action{verb: choose, choice: right, text: step.Choices[right].Text, line: step.line}
		step.solution = append(step.solution, answer)
	}
	if len(step.solution) == 0 {
		table.Fail("solution", "the step has no solution", `Add one, such as solution = ["press switcher input-5"].`)
	}
	return step
}

func (r *reader) phases(step rackfile.Source) []phase {
	var phases []phase
	length := &devices.Param{Kind: devices.NumberKind, Max: int(maxWait.Milliseconds()), Default: 0}
	for _, table := range limited(step, "phase", "[[step.phase]]", MaxItems) {
		table.Only(phaseKeys, misplaced)
		p := phase{
			when: r.condition(table, "when"),
			min:  time.Duration(table.Number("min_ms", length)) * time.Millisecond,
			max:  time.Duration(table.Number("max_ms", length)) * time.Millisecond,
		}
		if p.max != 0 && p.max < p.min {
			table.Fail("max_ms", "max_ms is less than min_ms", "Swap them.")
		}
		phases = append(phases, p)
	}
	return phases
}

func (c Choice) isRight() bool { return c.why == "" }

func choices(step rackfile.Source) []Choice {
	var all []Choice
	for _, table := range limited(step, "choice", "[[step.choice]]", MaxItems) {
		table.Only(choiceKeys, misplaced)
		all = append(all, Choice{Text: needed(table, "text", "the answer"), why: prose(table, "wrong")})
	}
	if len(all) == 1 || len(all) > 1 && !slices.ContainsFunc(all, Choice.isRight) {
		step.Fail("choice", "a question needs two choices or more, and a right one",
			`Give each wrong choice wrong = "why", and the right one none.`)
	}
	return all
}

func (r *reader) mistakes(parent rackfile.Source, header string) []Mistake {
	var all []Mistake
	for _, table := range limited(parent, "mistake", header, MaxItems) {
		table.Only(mistakeKeys, misplaced)
		all = append(all, Mistake{
			when: r.condition(table, "when"), Say: needed(table, "say", "what went wrong"), Spoils: table.Flag("spoils"),
		})
	}
	return all
}

// device returns the device with an id, or nil after noting a fault.
func (r *reader) device(id string, line int) *rackfile.Device {
	rack := r.drill.Rack
	r.note(line, goal.CheckPart("the drill", "device", id, rack.Devices, func(d rackfile.Device) string { return d.ID }))
	return rack.Device(id)
}

func (r *reader) lights(step rackfile.Source) []Target {
	var lights []Target
	for _, item := range step.Items("light") {
		words := strings.Fields(item.Text)
		if len(words) < 2 || len(words) > 3 || len(lights) == MaxItems {
			r.top.Note(faultAt(item.Line, fmt.Sprintf(`List up to %d of "DEVICE CONTROL", "DEVICE CONTROL VALUE", `+
				`"DEVICE port CONNECTOR" and "DEVICE tape LABEL".`, MaxItems), "%.60q cannot be lit", item.Text))
			break
		}
		light := Target{Device: words[0], Kind: controlTarget, Name: words[1], Value: strings.Join(words[2:], "")}
		if light.Value != "" && (light.Name == portTarget || light.Name == tapeTarget) {
			light = Target{Device: light.Device, Kind: light.Name, Name: light.Value}
		}
		r.target(light, item.Line)
		lights = append(lights, light)
	}
	return lights
}

func (r *reader) traffic(step rackfile.Source) *Target {
	text := step.Text("traffic", MaxText)
	if text == "" {
		return nil
	}
	device, connector := firstWord(text)
	port := Target{Device: device, Kind: portTarget, Name: connector}
	r.target(port, step.Line("traffic"))
	return &port
}

// target checks that something is there. Only a running unit knows its controls,
// so those are kept for later.
func (r *reader) target(t Target, line int) {
	switch device := r.device(t.Device, line); {
	case device == nil:
	case t.Kind == portTarget:
		r.note(line, goal.CheckConnector(device, t.Name))
	case t.Kind == tapeTarget:
		r.note(line, goal.CheckLabel(device, t.Name))
	default:
		r.drill.controls = append(r.drill.controls, mention{t, line})
	}
}
