package syntax

import "strings"

// plain gives the number of values that follow each of the simple commands.
var plain = map[Keyword]int{
	Cls: 0, New: 0, Quit: 0, Stop: 0, Return: 0, StartClock: 0, StopClock: 0, ResetClock: 0,
	Close: 1, Prompt: 1, Custom: 1, Custom2: 1, Trace: 1, Lbls: 1,
	File: 2,
}

func (p *parser) statement(withinLine bool) {
	t := p.peek()
	switch {
	case t.kind == keywordToken:
		p.command(p.take().keyword, withinLine)
	case t.kind != nameToken:
		p.expected("a command")
	case p.tokens[1].spelling() == "=":
		p.assignment()
	default:
		p.emit(Instruction{Op: OpCall, Name: p.take().text})
		if !p.atStatementEnd() {
			p.fail("there is no command %.20s", t.text)
		}
	}
}

func (p *parser) command(keyword Keyword, withinLine bool) {
	switch keyword {
	case Rem:
		p.take()
	case Let:
		p.assignment()
	case If:
		p.choice(withinLine)
	case Repeat:
		p.repeat(withinLine)
	case For:
		p.count(withinLine)
	case Wait:
		p.wait()
	case Switch:
		p.switchPorts()
	case Forward, Backward, Halt:
		p.ports(Motor)
		p.do(keyword, 1)
	case Power:
		p.port(Motor)
		p.expect(",")
		p.expression()
		p.do(Power, 2)
	case Print, Printer:
		p.do(keyword, p.printItems())
	case Store:
		p.expression()
		p.expect(",")
		p.do(Store, 1+p.printItems())
	case Ask:
		p.ask()
	case Label:
		source, label := p.labelling()
		p.pushText(source)
		p.pushText(label)
		p.do(Label, 2)
	case Build, Edit, Delete, List:
		p.procedureName(keyword == List)
		p.do(keyword, 1)
	case Load, Save:
		p.filing(keyword)
	default:
		count, isCommand := plain[keyword]
		if !isCommand {
			p.fail("a command cannot start with %s", keyword)
		}
		p.arguments(keyword, count)
	}
}

func (p *parser) arguments(keyword Keyword, count int) {
	for i := range count {
		if i > 0 {
			p.expect(",")
		}
		p.expression()
	}
	p.do(keyword, count)
}

// assignment parses variable = value, and returns the variable.
func (p *parser) assignment() string {
	name := p.variable()
	p.expect("=")
	p.expression()
	p.emit(Instruction{Op: OpAssign, Name: name})
	return name
}

// switchPorts parses SWITCH OFF ports, and SWITCH ON ports [PULSE on,off].
func (p *parser) switchPorts() {
	on := p.accept(On)
	if !on && !p.accept(Off) {
		p.expected("ON or OFF")
	}
	p.ports(Output)
	if on && p.accept(Pulse) {
		p.expression()
		p.expect(",")
		p.expression()
		p.do(Pulse, 3)
		return
	}
	p.push(Truth(on))
	p.do(Switch, 2)
}

// ports parses a list of outputs or motors into one set.
func (p *parser) ports(kind Keyword) {
	for p.port(kind); p.accept(","); {
		p.port(kind)
		p.emit(Instruction{Op: OpUnion})
	}
}

// port parses one port, or ALL. A motor can be named where an output is wanted.
func (p *parser) port(kind Keyword) {
	switch {
	case p.accept(All):
		p.push(map[Keyword]Number{Output: AllOutputs, Motor: AllMotors}[kind])
		return
	case p.atStatementEnd():
		p.expected(map[Keyword]string{Output: "an output, 0 to 7", Motor: "a motor, A to D"}[kind])
	case p.accept(Motor) || kind == Motor:
		p.motor()
		kind = Motor
	case p.peek().keyword == Sensor:
		p.fail("a sensor is not an output")
	default:
		p.accept(Output)
		p.expression()
	}
	p.emit(Instruction{Op: OpPort, Keyword: kind})
}

// motor parses a motor's letter, and pushes its number, counted from 0.
func (p *parser) motor() {
	if !p.socket() {
		p.expected("a motor, A to D")
	}
}

// socket takes a letter from A to D, if one is next, and pushes its number.
func (p *parser) socket() bool {
	found := IsSocketName(p.peek().text)
	if found {
		p.push(Whole(strings.Index(socketNames, strings.ToUpper(p.take().text))))
	}
	return found
}

// printItems parses values with ; or , between them, and returns how many it
// pushed. A comma is a space, and either at the end holds back the new line.
func (p *parser) printItems() (count int) {
	for !p.atStatementEnd() {
		p.expression()
		count++
		if p.accept(",") {
			p.pushText(" ")
			count++
		} else if !p.accept(";") {
			break
		}
		if p.atStatementEnd() {
			return count
		}
	}
	p.pushText("\r")
	return count + 1
}

// ask parses ASK [TIME] [prompt,] variable.
func (p *parser) ask() {
	kind := "N"
	if p.accept(Time) {
		kind = "T"
	}
	if len(p.tokens) > 1 && (p.peek().kind != nameToken || p.tokens[1].spelling() == ",") {
		p.expression()
		p.expect(",")
	} else {
		p.pushText("")
	}
	name := p.variable()
	if kind == "N" && strings.HasSuffix(name, "$") {
		kind = "S"
	}
	p.pushText(kind)
	p.do(Ask, 2)
	p.emit(Instruction{Op: OpAssign, Name: name})
}

// labelling parses what follows LABEL: a source, and perhaps its label.
func (p *parser) labelling() (source, label string) {
	if p.peek().kind != keywordToken {
		p.expected("something to label, such as OUTPUT2 or SENSORA")
	}
	keyword := p.take().keyword
	source = string(keyword)
	if portNames[keyword] != "" {
		source += p.take().text
	}
	if t := p.peek(); t.kind == nameToken || t.kind == keywordToken && !p.atStatementEnd() {
		label = p.take().text
	}
	return source, label
}

func (p *parser) procedureName(optional bool) {
	switch {
	case p.peek().kind == nameToken:
		p.pushText(p.take().text)
	case p.peek().kind == textToken:
		p.primary()
	case optional && p.atStatementEnd():
		p.pushText("")
	default:
		p.expected("the name of a procedure")
	}
}

// filing parses LOAD [file], and SAVE [file [, procedure]]. A file's name needs
// no quotes if it is one word.
func (p *parser) filing(keyword Keyword) {
	if t := p.peek(); p.atStatementEnd() || t.kind == nameToken && IsName(t.text) {
		p.procedureName(true)
	} else {
		p.expression()
	}
	if keyword == Save && p.accept(",") {
		p.procedureName(false)
	} else {
		p.pushText("")
	}
	p.do(keyword, 2)
}
