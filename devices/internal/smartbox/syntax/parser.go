package syntax

import (
	"fmt"
	"strings"
)

// MaxNesting is how deep blocks can be, and brackets.
const MaxNesting = 32

// parser turns lines into instructions in one pass. After its first fault it
// sees only the end of the text, so that every rule comes to an end unaided.
type parser struct {
	lines  []string
	line   int     // counted from 1
	tokens []token // what is left of the line
	code   []Instruction
	depth  int
	fault  *Error
}

// Parse turns the lines of a procedure, with no labels left in them, into
// instructions, or returns the first fault.
func Parse(lines []string) ([]Instruction, *Error) {
	p := &parser{lines: lines, tokens: []token{{}}}
	p.statements(false)
	if t := p.peek(); t.kind != endToken {
		p.fail("%s has no %s before it", t.keyword, openers[t.keyword])
	}
	if p.fault != nil {
		return nil, p.fault
	}
	return p.code, nil
}

// openers gives the keyword that begins the block that each of these ends.
var openers = map[Keyword]Keyword{Until: Repeat, Forever: Repeat, Next: For, Else: If, Endif: If}

func (p *parser) fail(format string, args ...any) { p.failAt(p.line, format, args...) }

func (p *parser) failAt(line int, format string, args ...any) {
	if p.fault == nil {
		p.fault = &Error{Line: line, Message: fmt.Sprintf(format, args...)}
	}
	p.tokens, p.lines = []token{{}}, nil
}

func (p *parser) expected(what string) {
	if t := p.peek(); t.kind == endToken {
		p.fail("expected %s", what)
	} else {
		p.fail("expected %s but found %.20s", what, t.text)
	}
}

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) take() token {
	t := p.peek()
	if t.kind != endToken {
		p.tokens = p.tokens[1:]
	}
	return t
}

// spelling returns the keyword or symbol that a token is, or "".
func (t token) spelling() string {
	if t.kind == symbolToken {
		return t.text
	}
	return string(t.keyword)
}

// accept takes the next token if it is this keyword or symbol.
func (p *parser) accept(spelling Keyword) bool {
	found := p.peek().spelling() == string(spelling)
	if found {
		p.take()
	}
	return found
}

func (p *parser) expect(spelling Keyword) {
	if !p.accept(spelling) {
		p.expected(string(spelling))
	}
}

// atStatementEnd reports whether the statement has no more to it.
func (p *parser) atStatementEnd() bool {
	t := p.peek()
	return t.kind == endToken || t.spelling() == ":" || t.keyword == Rem || openers[t.keyword] != ""
}

// emit adds an instruction, and returns its place.
func (p *parser) emit(i Instruction) int {
	i.Line = p.line
	p.code = append(p.code, i)
	return len(p.code) - 1
}

// land makes a jump that was emitted earlier lead to the next instruction.
func (p *parser) land(jump int) { p.code[jump].Target = len(p.code) }

func (p *parser) push(n Number) { p.emit(Instruction{Op: OpPush, Value: Value{Number: n}}) }

func (p *parser) pushText(s string) { p.emit(Instruction{Op: OpPush, Value: TextValue(s)}) }

func (p *parser) do(keyword Keyword, count int) {
	p.emit(Instruction{Op: OpKeyword, Keyword: keyword, Count: count})
}

func (p *parser) operate(operator string) { p.emit(Instruction{Op: OpOperate, Name: operator}) }

// nested runs a rule one level deeper.
func (p *parser) nested(rule func()) {
	if p.depth++; p.depth > MaxNesting {
		p.fail("nested more than %d deep", MaxNesting)
	} else {
		rule()
	}
	p.depth--
}

// statements parses up to a keyword that ends a block, or to the end of the
// text; or, within one line, to the end of that.
func (p *parser) statements(withinLine bool) {
	for {
		switch t := p.peek(); {
		case openers[t.keyword] != "":
			return
		case p.accept(":"):
		case t.kind != endToken:
			p.statement(withinLine)
			if !p.atStatementEnd() {
				p.expected("the end of the line")
			}
		case withinLine || p.line >= len(p.lines):
			return
		default:
			p.tokens = lex(p.lines[p.line])
			p.line++
			p.emit(Instruction{Op: OpLine})
		}
	}
}

// variable takes the name of a variable, and returns it in lower case.
func (p *parser) variable() string {
	if p.peek().kind != nameToken {
		p.expected("the name of a variable")
	}
	return strings.ToLower(p.take().text)
}
