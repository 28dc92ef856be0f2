package syntax

import "slices"

// block parses the statements that an opener governs, and takes and returns the
// keyword that ends them.
func (p *parser) block(opener Keyword, withinLine bool, closers ...Keyword) Keyword {
	line := p.line
	p.nested(func() { p.statements(withinLine) })
	if !slices.Contains(closers, p.peek().keyword) {
		p.failAt(line, "%s has no %s after it", opener, closers[0])
	}
	return p.take().keyword
}

// repeat parses REPEAT … UNTIL condition, and REPEAT … FOREVER.
func (p *parser) repeat(withinLine bool) {
	top := len(p.code)
	if p.block(Repeat, withinLine, Until, Forever) == Forever {
		p.emit(Instruction{Op: OpJump, Target: top})
		return
	}
	p.expression()
	p.emit(Instruction{Op: OpJumpUnless, Target: top})
}

// count parses FOR variable = first TO last [STEP step] … NEXT [variable].
func (p *parser) count(withinLine bool) {
	name := p.assignment()
	p.expect(To)
	p.expression()
	if p.accept(Step) {
		p.expression()
	} else {
		p.push(One)
	}
	test := p.emit(Instruction{Op: OpForTest, Name: name})
	p.block(For, withinLine, Next)
	if p.peek().kind == nameToken && p.variable() != name {
		p.fail("this NEXT belongs to FOR %s", name)
	}
	p.emit(Instruction{Op: OpForStep, Name: name, Target: test})
	p.land(test)
}

// choice parses IF condition THEN … [ELSE …] on one line; or, if THEN ends its
// line, over several, up to ENDIF.
func (p *parser) choice(withinLine bool) {
	p.expression()
	p.expect(Then)
	skip := p.emit(Instruction{Op: OpJumpUnless})
	otherwise := func() {
		past := p.emit(Instruction{Op: OpJump})
		p.land(skip)
		skip = past
	}
	if t := p.peek(); t.kind != endToken && t.keyword != Rem {
		p.nested(func() { p.statements(true) })
		if p.accept(Else) {
			otherwise()
			p.nested(func() { p.statements(true) })
		}
	} else if p.block(If, withinLine, Endif, Else) == Else {
		otherwise()
		p.block(Else, withinLine, Endif)
	}
	p.land(skip)
}

// wait parses WAIT seconds, and WAIT UNTIL condition.
func (p *parser) wait() {
	if !p.accept(Until) {
		p.arguments(Wait, 1)
		return
	}
	first := p.emit(Instruction{Op: OpJump})
	again := p.emit(Instruction{Op: OpPause})
	p.land(first)
	p.expression()
	p.emit(Instruction{Op: OpJumpUnless, Target: again})
}
