package syntax

import (
	"slices"
	"strings"
)

// levels lists the operators that take two values, the loosest first.
var levels = [][]string{
	{"OR"},
	{"AND"},
	{"=", "<>", "<", ">", "<=", ">=", "IS"},
	{"+", "-"},
	{"*", "/", "DIV", "MOD"},
}

// comparisons is the level that NOT comes before.
const comparisons = 2

// functions gives the number of values that follow each function.
var functions = map[Keyword]int{Time: 0, Rtc: 0, Inkey: 0, Get: 0, Output: 1, Random: 1, Control: 1, Customfn: 1}

// constants are the keywords that stand for numbers. A motor reads as the last three.
var constants = map[Keyword]Number{On: One, Off: 0, Halt: 0, Forward: One, Backward: 2 * One}

func (p *parser) expression() { p.nested(func() { p.level(0) }) }

func (p *parser) level(n int) {
	if n == len(levels) {
		p.primary()
		return
	}
	if n == comparisons && p.accept(Not) {
		p.nested(func() { p.level(n) })
		p.push(0)
		p.operate("=")
		return
	}
	for p.level(n + 1); slices.Contains(levels[n], p.peek().spelling()); {
		operator := p.take().spelling()
		if operator == string(Is) {
			if operator = "="; p.accept(Not) {
				operator = "<>"
			}
		}
		p.level(n + 1)
		p.operate(operator)
	}
}

func (p *parser) primary() {
	switch t := p.peek(); {
	case t.kind == numberToken:
		n, err := ParseNumber(p.take().text)
		if err != nil {
			p.fail("%v", err)
		}
		p.push(n)
	case t.kind == textToken:
		p.text(p.take().text)
	case t.kind == nameToken:
		p.emit(Instruction{Op: OpFetch, Name: p.variable()})
	case p.accept("("):
		p.expression()
		p.expect(")")
	case p.accept("-"):
		p.push(0)
		p.nested(p.primary)
		p.operate("-")
	default:
		p.function(t.keyword)
	}
}

func (p *parser) text(quoted string) {
	if strings.Count(quoted, `"`)%2 != 0 {
		p.fail("the closing quote is missing")
		return
	}
	p.pushText(strings.ReplaceAll(quoted[1:len(quoted)-1], `""`, `"`))
}

func (p *parser) function(keyword Keyword) {
	constant, isConstant := constants[keyword]
	count, isFunction := functions[keyword]
	switch {
	case isConstant:
		p.take()
		p.push(constant)
	case isFunction:
		if p.take(); count > 0 {
			p.nested(p.primary)
		}
		p.do(keyword, count)
	case p.accept(Motor):
		p.motor()
		p.do(Motor, 1)
	case p.accept(Sensor):
		analogue := p.socket()
		if !analogue {
			p.nested(p.primary)
		}
		p.push(Truth(analogue))
		p.do(Sensor, 2)
	default:
		p.expected("a value")
	}
}
