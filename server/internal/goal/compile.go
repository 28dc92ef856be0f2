package goal

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"fieldrack/server/internal/rackfile"
)

// Scope is what an expression may name.
type Scope struct {
	Rack *rackfile.Rack
	// Names holds expressions that others can use by name.
	Names map[string]string
}

// compiler turns a syntax tree into closures, and keeps the first fault.
type compiler struct {
	Scope

	expr   Expr
	fault  *rackfile.Fault
	nodes  int
	inList bool     // "it" has a meaning
	inside []string // the names being spelt out
}

// Compile checks an expression. Its error is a [*rackfile.Fault] with no line.
func Compile(text string, scope Scope) (*Expr, error) {
	c := &compiler{Scope: scope}
	c.expr.root = c.text(text)
	if c.fault != nil {
		return nil, c.fault
	}
	return &c.expr, nil
}

func constant(value any) eval { return func(*Check) any { return value } }

func (c *compiler) fail(remedy, format string, args ...any) eval {
	if c.fault == nil {
		c.fault = &rackfile.Fault{Cause: fmt.Sprintf(format, args...), Remedy: remedy}
	}
	return constant(nil)
}

const syntaxRemedy = `Compare with == != < >, join with && || !, and put text in "double quotes". ` +
	`Write a key such as 1A or break as ["1A"].`

func (c *compiler) text(text string) eval {
	if length := utf8.RuneCountInString(text); length > MaxLength {
		return c.fail(fmt.Sprintf("Shorten it to %d, by naming its parts under [define].", MaxLength),
			"the expression has %d characters", length)
	}
	text = strings.ReplaceAll(text, "\n", " ") // Go would end the expression there
	tree, err := parser.ParseExpr(text)
	if faults, ok := errors.AsType[scanner.ErrorList](err); ok {
		rest := strings.TrimSpace(text[min(faults[0].Pos.Offset, len(text)):])
		if rest == "" {
			return c.fail("Complete it, and close each bracket.", "the expression ends too soon")
		}
		return c.fail(syntaxRemedy, "the expression cannot be read from %.30q", rest)
	}
	return c.node(tree)
}

func (c *compiler) node(node ast.Expr) eval {
	if c.nodes++; c.nodes > maxNodes || c.fault != nil {
		return c.fail("Split it over several steps.",
			"the expression has more than %d parts, once its names are spelt out", maxNodes)
	}
	switch n := node.(type) {
	case *ast.ParenExpr:
		return c.node(n.X)
	case *ast.BasicLit:
		return c.literal(n)
	case *ast.Ident:
		return c.name(n.Name)
	case *ast.SelectorExpr:
		c.noteKey(n.X, n.Sel.Name)
		return apply2(part, c.node(n.X), constant(n.Sel.Name))
	case *ast.IndexExpr:
		return apply2(part, c.node(n.X), c.node(n.Index))
	case *ast.CallExpr:
		return c.call(n)
	case *ast.UnaryExpr:
		return c.unary(n)
	case *ast.BinaryExpr:
		return c.binary(n)
	default:
		return c.fail(syntaxRemedy, "the expression has a form that goals lack")
	}
}

func (c *compiler) literal(n *ast.BasicLit) eval {
	if text, ok := textOf(n); ok {
		return constant(text)
	}
	if number, err := strconv.ParseFloat(n.Value, 64); err == nil {
		return constant(number)
	}
	if number, err := strconv.ParseInt(n.Value, 0, 64); err == nil {
		return constant(float64(number))
	}
	return c.fail(syntaxRemedy, "%.30q is neither a number nor text", n.Value)
}

func textOf(node ast.Expr) (text string, ok bool) {
	literal, ok := node.(*ast.BasicLit)
	if !ok || literal.Kind != token.STRING {
		return "", false
	}
	text, err := strconv.Unquote(literal.Value)
	return text, err == nil
}

var constants = map[string]any{"true": true, "false": false, "null": nil}

func (c *compiler) name(name string) eval {
	if value, found := constants[name]; found {
		return constant(value)
	}
	if name == "it" {
		if !c.inList {
			return c.fail("Use it in the second part of any, all or count, outside start, before, ever and held.",
				`"it" stands for nothing here`)
		}
		return func(check *Check) any { return check.it }
	}
	if text, found := c.Names[name]; found {
		if slices.Contains(c.inside, name) {
			return c.fail("Define it without that name.", "%q is defined by itself", name)
		}
		c.inside = append(c.inside, name)
		defer func() { c.inside = c.inside[:len(c.inside)-1] }()
		return c.text(text)
	}
	if device := c.device(name); device != nil {
		return func(check *Check) any { return check.rack.State(device.ID) }
	}
	known := slices.Concat(c.deviceNames(), slices.Sorted(maps.Keys(c.Names)))
	return c.fail(rackfile.Suggest(name, known), "there is no device or name %.60q", name)
}

// underscored writes a device's id as a name.
var underscored = strings.NewReplacer("-", "_", ".", "_").Replace

func (c *compiler) deviceNames() []string {
	names := make([]string, len(c.Rack.Devices))
	for i, device := range c.Rack.Devices {
		names[i] = underscored(device.ID)
	}
	return names
}

func (c *compiler) device(name string) *rackfile.Device {
	if i := slices.Index(c.deviceNames(), name); i >= 0 {
		return &c.Rack.Devices[i]
	}
	return nil
}

func (c *compiler) noteKey(of ast.Expr, key string) {
	if name, ok := of.(*ast.Ident); ok && c.Names[name.Name] == "" {
		if device := c.device(name.Name); device != nil {
			c.expr.Keys = append(c.expr.Keys, Key{Device: device.ID, Name: key})
		}
	}
}

func (c *compiler) unary(n *ast.UnaryExpr) eval {
	operand := c.node(n.X)
	switch n.Op {
	case token.NOT:
		return func(check *Check) any { return !isTrue(operand(check)) }
	case token.SUB:
		return apply2(operators[token.SUB], constant(0.0), operand)
	default:
		return c.fail(syntaxRemedy, "goals have no operator %s", n.Op)
	}
}

func (c *compiler) binary(n *ast.BinaryExpr) eval {
	left, right := c.node(n.X), c.node(n.Y)
	switch {
	case n.Op == token.LAND:
		return func(check *Check) any { return isTrue(left(check)) && isTrue(right(check)) }
	case n.Op == token.LOR:
		return func(check *Check) any { return isTrue(left(check)) || isTrue(right(check)) }
	case operators[n.Op] != nil:
		return apply2(operators[n.Op], left, right)
	default:
		return c.fail(syntaxRemedy, "goals have no operator %s", n.Op)
	}
}

func apply2(operator func(a, b any) any, left, right eval) eval {
	return func(check *Check) any { return operator(left(check), right(check)) }
}
