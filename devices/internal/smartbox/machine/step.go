package machine

import (
	"errors"
	"fmt"
	"strings"

	"fieldrack/devices/internal/smartbox/board"
	"fieldrack/devices/internal/smartbox/syntax"
)

func (m *Machine) push(v syntax.Value) { m.Stack = append(m.Stack, v) }

func (m *Machine) pushNumber(n syntax.Number) { m.push(syntax.Value{Number: n}) }

// pop returns the top n values, which are good until the next push.
func (m *Machine) pop(n int) []syntax.Value {
	values := m.Stack[len(m.Stack)-n:]
	m.Stack = m.Stack[:len(m.Stack)-n]
	return values
}

// step does one instruction.
func (m *Machine) step() error {
	f := m.top()
	if f.ended() {
		m.leave()
		return nil
	}
	f.At, f.Next = f.Next, f.Next+1
	switch in := f.instruction(); in.Op {
	case syntax.OpLine:
		m.trace()
	case syntax.OpPush:
		m.push(in.Value)
	case syntax.OpFetch:
		value, found := m.Variables[in.Name]
		if !found {
			return fmt.Errorf("there is no variable or label %.20s", in.Name)
		}
		m.push(value)
	case syntax.OpAssign:
		return m.assign(in.Name, m.pop(1)[0])
	case syntax.OpOperate:
		pair := m.pop(2)
		result, err := operate(in.Name, pair[0], pair[1])
		m.push(result)
		return err
	case syntax.OpKeyword:
		return m.keyword(in.Keyword, m.pop(in.Count))
	case syntax.OpPort:
		return m.pushPort(in.Keyword, m.pop(1)[0])
	case syntax.OpUnion:
		pair := m.pop(2)
		m.pushNumber(pair[0].Number | pair[1].Number)
	case syntax.OpCall:
		return m.call(in.Name)
	case syntax.OpJump:
		f.Next = in.Target
	case syntax.OpJumpUnless:
		condition, err := number(m.pop(1)[0])
		if condition == 0 {
			f.Next = in.Target
		}
		return err
	case syntax.OpPause:
		m.Until = nextField
	case syntax.OpForTest:
		return m.forTest(in)
	case syntax.OpForStep:
		f.Next = in.Target
		m.Variables[in.Name] = syntax.Value{Number: m.Variables[in.Name].Number + m.Stack[len(m.Stack)-1].Number}
	}
	return nil
}

func (m *Machine) keyword(keyword syntax.Keyword, args []syntax.Value) error {
	for _, table := range [...]map[syntax.Keyword]action{portActions, hostActions, workspaceActions} {
		if do := table[keyword]; do != nil {
			return do(m, args)
		}
	}
	return fmt.Errorf("%s cannot be used here", keyword)
}

// action carries out a keyword, given the values that followed it.
type action func(m *Machine, args []syntax.Value) error

func (m *Machine) assign(name string, value syntax.Value) error {
	_, exists := m.Variables[name]
	switch holdsText := strings.HasSuffix(name, "$"); {
	case value.IsText && !holdsText:
		return fmt.Errorf("a variable for text ends in $, like %.20s$", name)
	case !value.IsText && holdsText:
		return fmt.Errorf("a number cannot go into %.20s, which holds text", name)
	case !exists && len(m.Variables) == MaxVariables:
		return fmt.Errorf("there are more than %d variables", MaxVariables)
	case m.Variables == nil:
		m.Variables = map[string]syntax.Value{}
	}
	m.Variables[name] = value
	return nil
}

func (m *Machine) pushPort(kind syntax.Keyword, which syntax.Value) error {
	n, err := whole(which, "an output", 0, board.Lines-1)
	if kind == syntax.Motor {
		n += syntax.FirstMotor
	}
	m.pushNumber(1 << n)
	return err
}

func (m *Machine) forTest(in *syntax.Instruction) error {
	value, limit, step := m.Variables[in.Name], m.Stack[len(m.Stack)-2], m.Stack[len(m.Stack)-1]
	switch {
	case value.IsText || limit.IsText || step.IsText:
		return errNotNumber
	case step.Number == 0:
		return errors.New("STEP cannot be 0")
	case step.Number > 0 && value.Number > limit.Number, step.Number < 0 && value.Number < limit.Number:
		m.pop(2)
		m.top().Next = in.Target
	}
	return nil
}
